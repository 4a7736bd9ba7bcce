//! How the rows of a text format are laid out. Formats with one update to a row differ only in this.

use std::ops::RangeInclusive;

use super::fields::{Field, Separator, Syntax};
use crate::error::excerpt;
use crate::labels::parse_digits;
use crate::roles::{Change, Roles};

/// What may stand before a row's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lead {
    Nothing,
    /// `+` or `-`; or `I` or `D` in a row of at least this many fields, since they may be names.
    Sign {
        letter_width: usize,
    },
    /// A sign of any spelling, as every sampled row has.
    Word,
    /// GraphZeppelin's type: 0 inserts, 1 deletes, 2 is a marker.
    ZeppelinCode,
    /// DynMatch's operation: 1 inserts, 0 deletes.
    DynMatchCode,
    /// A DIMACS line's letter. PACE edges have none.
    Letter,
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub syntax: Syntax,
    pub lead: Lead,
    /// Its columns are counted after the lead.
    pub roles: Roles,
    /// If set, the ends are numbers in these ranges.
    pub ranges: Option<[RangeInclusive<u64>; 2]>,
    /// The header row, which files joined with `cat` repeat.
    pub header: Option<Vec<Vec<u8>>>,
    /// The most fields that a row may have, if a separator in a cell could shift what is read.
    pub width: Option<usize>,
    /// The rows are pairs, so a third name is worth a warning.
    pub expects_pairs: bool,
    /// The weight is this key of the dictionary that NetworkX writes after the ends.
    pub weight_key: Option<String>,
}

impl Shape {
    pub fn new(separator: Separator, lead: Lead) -> Self {
        Self {
            syntax: Syntax::of(separator),
            lead,
            roles: Roles::default(),
            ranges: None,
            header: None,
            width: None,
            expects_pairs: false,
            weight_key: None,
        }
    }

    /// What the row does and its columns, or `None` for a row that is no update.
    #[inline]
    pub fn strip_lead<'a>(
        &self,
        text: &[u8],
        fields: &'a [Field],
    ) -> Result<Option<(Change, &'a [Field])>, String> {
        let (first, rest) = (fields[0].bytes(text), &fields[1..]);
        let change = match (self.lead, first) {
            (Lead::Nothing, _) => None,
            (Lead::Sign { .. }, _) if fields[0].is_quoted => None,
            (Lead::Sign { .. }, b"+" | b"-") => Change::of_word(first),
            (Lead::Word, _) => match Change::of_word(first) {
                None if rest.len() >= 2 && parse_digits(first).is_none() => {
                    return Err(format!(
                        "the row starts with {}, where the others have a sign",
                        excerpt(first)
                    ));
                }
                change => change,
            },
            (Lead::Sign { letter_width }, b"I" | b"D") if fields.len() >= letter_width => {
                Change::of_word(first)
            }
            (Lead::Sign { .. }, _) => None,
            (Lead::ZeppelinCode, b"0") | (Lead::DynMatchCode, b"1") => Some(Change::INSERT),
            (Lead::ZeppelinCode, b"1") | (Lead::DynMatchCode, b"0") => Some(Change::DELETE),
            (Lead::ZeppelinCode, b"2") => return Ok(None),
            (Lead::ZeppelinCode, _) => {
                let found = excerpt(first);
                return Err(format!("the type is {found}, not 0 (insert) or 1 (delete)"));
            }
            (Lead::DynMatchCode, _) => {
                let found = excerpt(first);
                return Err(format!("the operation is {found}, not 1 (insert) or 0 (delete)"));
            }
            (Lead::Letter, b"e" | b"a" | b"E") => Some(Change::INSERT),
            // Vertex weights, coordinates and parameters.
            (Lead::Letter, b"n" | b"v" | b"d" | b"x") => return Ok(None),
            (Lead::Letter, b"p") => return Err("a second `p` line starts another graph".into()),
            (Lead::Letter, _) => None,
        };
        Ok(Some(change.map_or((Change::INSERT, fields), |change| (change, rest))))
    }
}
