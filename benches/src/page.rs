//! Markdown tables, and the blocks of the docs that hold them.

use std::fs;

use anyhow::{Context, Result};

/// A Markdown table with its numbers to the right.
pub fn table(head: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head: Vec<&str> = head.iter().map(AsRef::as_ref).collect();
    let rule = format!("|---|{}\n", "--:|".repeat(head.len() - 1));
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n{rule}{rows}", head.join(" | "))
}

/// A row that starts with its name.
pub fn row(name: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(name.into()).chain(cells).collect()
}

/// Prints a block as the docs hold it.
pub fn print(name: &str, block: &str) {
    println!("<!-- {name} -->\n{block}<!-- end -->\n");
}

/// Replaces what lies between `<!-- name -->` and `<!-- end -->` in each page of `docs`.
pub fn write(name: &str, block: &str) -> Result<()> {
    let mut is_placed = false;
    for entry in fs::read_dir(crate::root().join("docs"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "md") {
            let page = replaced(&fs::read_to_string(&path)?, name, block);
            if let Some(page) = page.with_context(|| path.display().to_string())? {
                fs::write(path, page)?;
                is_placed = true;
            }
        }
    }
    if !is_placed {
        eprintln!("no page of docs has a <!-- {name} --> block");
    }
    Ok(())
}

fn replaced(page: &str, name: &str, block: &str) -> Result<Option<String>> {
    let start = format!("<!-- {name} -->\n");
    let Some((before, rest)) = page.split_once(&start) else { return Ok(None) };
    let after = rest.split_once("<!-- ").and_then(|(_, marker)| marker.strip_prefix("end -->"));
    let after = after.with_context(|| format!("the block {name} has no end"))?;
    Ok(Some(format!("{before}{start}{block}<!-- end -->{after}")))
}

#[cfg(test)]
mod tests {
    use super::replaced;

    #[test]
    fn only_the_named_block_is_replaced() {
        let page = "a\n<!-- one -->\n1\n<!-- end -->\nb\n<!-- two -->\n2\n<!-- end -->\n";
        assert_eq!(replaced(page, "one", "3\n").unwrap(), Some(page.replace('1', "3")));
        assert_eq!(replaced(page, "three", "3\n").unwrap(), None);
        assert!(replaced(&page.replacen("<!-- end -->", "", 1), "one", "3\n").is_err());
    }
}
