//! Edge lists and CSV: text whose layout has to be worked out before its columns get their roles.

use super::grid::{Grid, Line, Mark, Row, Sample};
use super::header_row::{Layout, layout};
use super::notations::{refuse_ambiguous, refuse_matrix, remark_on_rows};
use super::numeric::leading_counts;
use super::plan::{Plan, Promise};
use super::separator::choose_separator;
use crate::labels::parse_digits;
use crate::parse::{Body, Lead, Separator, Shape};
use crate::roles::{Kind, Preview, Roles, leads_with_sign};
use crate::{Column, Error, Format, Note, ReadOptions, WarningKind};

/// A sample cut into rows, with its header and its first edge found.
pub(super) struct List<'a> {
    pub sample: Sample<'a>,
    pub grid: Grid<'a>,
    pub layout: Layout,
    pub is_csv: bool,
    /// Where the grid starts.
    top: Mark,
}

impl<'a> List<'a> {
    fn cut(sample: Sample<'a>, options: &ReadOptions) -> (Self, Shape) {
        let is_named_csv = match options.format {
            Some(format) => format == Format::Csv,
            None => sample.has_extension(&["csv", "tsv"]),
        };
        let (separator, top) = choose_separator(sample, is_named_csv);
        let is_delimited = matches!(separator, Separator::Byte(_));
        let mut shape = Shape::new(separator, Lead::Nothing);
        let at = |top, shape: &Shape| {
            let grid = Grid::new(sample, top, shape.syntax);
            Self { sample, layout: layout(&grid, is_delimited, options), grid, is_csv: false, top }
        };
        let mut list = at(top, &shape);
        let is_csv = is_delimited && (is_named_csv || list.header().is_some());
        let is_csv = options.format.map_or(is_csv, |format| format == Format::Csv);
        if is_csv && is_delimited && !list.is_mostly_numeric() {
            shape.syntax.has_hashtags = true;
            let first = list.grid.mark(0);
            // `#a,b` at the top is a comment, unless the table has such names further down.
            let is_tagged = |row: Row<'_>| row.cells().any(|cell| cell.starts_with(b"#"));
            let has_tags = || Grid::new(sample, first, shape.syntax).rows_from(0).any(is_tagged);
            let skips_comments = list.header().is_some() || list.grid.len() > 0 && !has_tags();
            list = at(if skips_comments { first } else { top }, &shape);
        }
        (Self { is_csv, ..list }, shape)
    }

    pub fn header(&self) -> Option<Row<'_>> {
        self.grid.row(self.layout.header?)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.grid.rows_from(self.layout.first_edge)
    }

    pub fn all_rows(&self, test: impl Fn(Row<'_>) -> bool) -> bool {
        self.rows().next().is_some() && self.rows().all(test)
    }

    fn is_mostly_numeric(&self) -> bool {
        let ends = self.header().and_then(Row::named_ends);
        let is_numeric = |row: &Row<'_>| match ends {
            Some(ends) => ends.iter().all(|&end| row.number(end).is_some()),
            None => row.is_numeric_pair(),
        };
        2 * self.rows().filter(is_numeric).count() > self.rows().count()
    }

    fn preview(&self, names: &[String]) -> Preview<'_> {
        let is_repeat =
            |row: &Row<'_>| self.header().is_some_and(|top| top.cells().eq(row.cells()));
        let rows = self.rows().filter(|row| !is_repeat(row)).map(Row::typed);
        Preview::new(self.sample.name, names, rows, self.sample.is_whole)
    }

    /// Skips a leading row of counts such as `n m`, and returns what it promises.
    fn skip_counts(&mut self, notes: &mut Vec<Note>) -> Option<Promise> {
        let counts = leading_counts(self.sample, &self.grid, self.layout.first_edge)?;
        let row = self.grid.row(self.layout.first_edge)?;
        let (input, line, shown) = (self.sample.name, row.start.line, row.shown());
        if counts.is_doubtful {
            let text =
                format!("read line {line}, {shown}, as an edge; if it holds counts, give --header");
            notes.push(Note::warning(WarningKind::Header, input, text));
            return None;
        }
        let text =
            format!("read line {line}, {shown}, as counts; if it is an edge, give --no-header");
        notes.push(Note::info(input, text));
        self.layout.first_edge += counts.rows;
        counts.promise
    }

    /// The names of the columns: the header's, or those in a comment if the options ask for names.
    fn names(&self, shape: &Shape, options: &ReadOptions, notes: &mut Vec<Note>) -> Vec<String> {
        let Some(header) = self.header() else {
            let is_asked =
                [&options.sign_column, &options.weight_column].iter().any(|c| c.is_some());
            let comment =
                self.commented_header(shape).filter(|_| is_asked || options.columns.is_some());
            return comment.and_then(|grid| Some(grid.row(0)?.names())).unwrap_or_default();
        };
        let mut names = header.names();
        let is_short = self.rows().all(|row| row.width <= header.width + 1)
            && self.all_rows(|row| row.width > header.width)
            && self.rows().any(|row| row.len() > header.len());
        if is_short && self.lacks_first_name(header, options, notes) {
            names.insert(0, String::new());
        }
        names
    }

    /// Whether a header that is one cell short leaves out the first column, as R does with its row
    /// names, and not the last.
    fn lacks_first_name(
        &self,
        header: Row<'_>,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> bool {
        let preview = self.preview(&[]);
        if header.fields[0].is_quoted && self.all_rows(|row| row.fields[0].is_quoted)
            || leads_with_sign(&preview)
        {
            return true;
        }
        let (count, kinds) = (preview.rows.len(), [0, 1, 2].map(|column| preview.kind(column)));
        if preview.distinct(&[0]) < count || kinds[2] == Kind::Value && kinds[1] != Kind::Value {
            return false;
        }
        let numbers = preview.numbers(0);
        if numbers.is_some() && kinds[1..] == [Kind::Text; 2] {
            return true;
        }
        let counts_from_one =
            numbers.is_some_and(|numbers| numbers.into_iter().eq(1..=count as u64));
        let has_row_names = counts_from_one && count >= 20;
        let is_by_number = matches!(options.columns, Some((Column::Number(_), Column::Number(_))));
        if !is_by_number && (counts_from_one || kinds[1] == kinds[2]) {
            let unnamed = if has_row_names { "first" } else { "last" };
            let text = format!(
                "the header is one cell short, and the {unnamed} column was taken as the one without \
                 a name; give --columns 2,3 if the rows start with R's row names, or else --columns 1,2"
            );
            notes.push(Note::warning(WarningKind::Columns, self.sample.name, text));
        }
        has_row_names
    }

    /// The comment right above the first row, cut like a row: `# source, target, weight`.
    fn commented_header(&self, shape: &Shape) -> Option<Grid<'a>> {
        let first_row = self.grid.mark(0).offset;
        let above = self.sample.lines(Mark::START).take_while(|line| line.next.offset <= first_row);
        let line = above.last().filter(Line::is_comment)?;
        Some(Grid::new(Sample { text: &line.text[1..], ..self.sample }, Mark::START, shape.syntax))
    }

    /// How many fields a row needs for its leading `I` or `D` to be a sign and not a name.
    fn letter_width(&self) -> usize {
        let is_unsigned = |row: &Row<'_>| !matches!(row.cell(0), b"+" | b"-" | b"I" | b"D");
        let named = self.rows().filter(is_unsigned).filter(|row| !row.is_numeric_pair());
        named.map(|row| row.len() + 1).max().unwrap_or(0).max(3)
    }

    fn note_skipped_rows(&self, notes: &mut Vec<Note>) {
        for (index, row) in self.grid.rows_from(0).take(self.layout.first_edge).enumerate() {
            let is_header = self.layout.header == Some(index);
            // A header that names the ends needs no remark, and one remark covers a long title.
            if is_header && row.named_ends().is_none() || !is_header && index == 0 {
                let role = if is_header { "the header" } else { "a title" };
                let text = format!("read line {}, {}, as {role}", row.start.line, row.shown());
                notes.push(if self.layout.is_doubtful {
                    let text = text + "; if it is an edge, give --no-header";
                    Note::warning(WarningKind::Header, self.sample.name, text)
                } else {
                    Note::info(self.sample.name, text)
                });
            }
        }
    }
}

pub(super) fn plan(sample: Sample<'_>, options: &ReadOptions) -> Result<Plan, Error> {
    let (mut list, mut shape) = List::cut(sample, options);
    let mut notes = Vec::new();
    list.note_skipped_rows(&mut notes);
    let is_unguided = options.columns.is_none() && options.sign_column.is_none();
    let may_have_counts = is_unguided && options.header.is_none() && list.header().is_none();
    let promise = may_have_counts.then(|| list.skip_counts(&mut notes)).flatten();
    let is_guessed = is_unguided && options.format.is_none();
    if is_guessed {
        refuse_matrix(&list)?;
    }

    let names = list.names(&shape, options, &mut notes);
    let preview = list.preview(&names);
    let mut options = options.clone();
    let has_attributes = shape.syntax.separator == Separator::Blank
        && list.all_rows(|row| row.cell(2).starts_with(b"{"));
    if has_attributes && options.is_weighted() {
        let key = options.weight_column.replace(Column::Number(3));
        shape.weight_key =
            Some(if let Some(Column::Name(key)) = key { key } else { "weight".into() });
    }
    let roles = Roles::choose(&preview, &options, &mut notes)?;
    shape.roles = roles.clone();
    if options.sign_column.is_none()
        && roles.sign.is_some_and(|sign| sign.column == 0)
        && leads_with_sign(&preview)
    {
        (shape.lead, shape.roles) = (Lead::Word, roles.clone().after_sign());
    } else if is_unguided
        && roles.ends == [0, 1]
        && roles.sign.is_none()
        && (list.header().is_none() || !shape.syntax.has_hashtags)
    {
        shape.lead = Lead::Sign { letter_width: list.letter_width() };
    }
    if let Some(header) = list.header() {
        shape.header = (!header.is_numeric_pair()).then(|| header.cells().map(Vec::from).collect());
        // An unnamed last column is common, but then most rows have it.
        let wider = list.rows().filter(|row| row.len() > names.len()).count();
        let is_delimited = matches!(shape.syntax.separator, Separator::Byte(_));
        shape.width = (is_delimited && 2 * wider <= list.rows().count()).then_some(names.len());
    } else if is_guessed {
        refuse_ambiguous(&list, &shape)?;
        let pair_width = 2 + usize::from(shape.lead == Lead::Word);
        shape.expects_pairs =
            !options.is_weighted() && list.rows().any(|row| row.width == pair_width);
    }
    remark_on_rows(&list, &shape, &options, &mut notes);

    let format = if list.is_csv { Format::Csv } else { Format::EdgeList };
    let start =
        list.layout.first_edge.checked_sub(1).map_or(list.top, |row| list.grid.mark_after(row));
    let mut plan = Plan::new(format, Body::Rows(shape), start);
    plan.describe(&roles, &preview);
    (plan.notes, plan.promise, plan.vertex_hint) = (notes, promise, snap_vertex_count(sample));
    Ok(plan)
}

/// The count in SNAP's `# Nodes: 12008 Edges: 237010`.
fn snap_vertex_count(sample: Sample<'_>) -> Option<u64> {
    sample
        .lines(Mark::START)
        .take_while(Line::is_comment)
        .find_map(|line| parse_digits(line.words().skip_while(|word| word != b"Nodes:").nth(1)?))
}
