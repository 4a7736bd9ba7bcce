//! One model for every table: its columns have names and typed cells, and each gets a role.
//!
//! A format only has to make a [`Preview`] of its first rows. Nothing here knows how they are stored.

mod change;
mod doubts;
mod ends;
mod headings;
mod preview;
mod sign;

pub(crate) use change::{Change, is_plain_sign};
pub(crate) use headings::{Heading, are_numbered, is_noun, named_ends, normalised};
pub(crate) use preview::{Kind, Preview, is_numeric};
pub(crate) use sign::{CODED_CHOICES, leads_with_sign};

use crate::table::{Cell, ColumnInfo, TableInfo};
use crate::weight::has_decimal_comma;
use crate::{Error, Note, ReadOptions, WarningKind};

/// Which column means what. Columns are counted from 0, and those not named here are ignored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Roles {
    pub ends: [usize; 2],
    pub sign: Option<SignColumn>,
    /// An ignored column that may turn out to hold deletions.
    pub watched: Option<Watched>,
    pub weight: Option<WeightColumn>,
    /// For each end, whether names are numbers or have quotes, so that a bare `NA` is none.
    pub has_marked_names: [bool; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SignColumn {
    pub column: usize,
    /// It says whether the row is deleted, so `true` and `1` delete.
    pub is_flag: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watched {
    pub sign: SignColumn,
    /// Its name raises the doubt, so a value that is no sign does not lift it.
    pub is_named: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WeightColumn {
    pub column: usize,
    /// The decimal mark.
    pub point: u8,
}

impl Default for Roles {
    fn default() -> Self {
        Self { ends: [0, 1], sign: None, watched: None, weight: None, has_marked_names: [true; 2] }
    }
}

impl Roles {
    /// Gives the columns their roles, and warns where others would do as well.
    pub fn choose(
        preview: &Preview<'_>,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let given_weight = options.weight_column.as_ref().map(|c| preview.find(c)).transpose()?;
        let named_weight = preview.headings.iter().position(|heading| heading.plain == "weight");
        let given_weight = given_weight.or(named_weight.filter(|_| options.weighted));
        let stated = ends::stated(preview, options, notes)?;
        let mut taken: Vec<_> = stated.iter().flatten().copied().chain(given_weight).collect();
        let sign = sign::choose(preview, options, &taken, notes)?;
        taken.extend(sign.map(|sign| sign.column));
        let ends = match stated {
            Some(ends) => ends,
            None => ends::infer(preview, options, &taken, notes)?,
        };
        let mut used: Vec<_> = ends.into_iter().chain(sign.map(|sign| sign.column)).collect();
        let weight = match given_weight {
            None if options.weighted => Some(next_column(preview, ends, &used, notes)?),
            given => given,
        };
        used.extend(weight);
        if (1..used.len()).any(|index| used[..index].contains(&used[index])) {
            let reason = "the two ends, the sign and the weight need a column each";
            return Err(Error::Options(reason.into()));
        }
        let watched = match (sign, &options.sign_column) {
            (None, None) => sign::watch(preview, options, &used, notes)?,
            _ => None,
        };
        let roles = Self {
            ends,
            sign,
            watched,
            weight: weight.map(|column| WeightColumn::at(column, preview)),
            has_marked_names: ends.map(|end| {
                let is_quoted = |cell: &&Cell<'_>| matches!(cell, Cell::Quoted(_));
                preview.kind(end) == Kind::Integer
                    || 2 * preview.column(end).filter(is_quoted).count() >= preview.rows.len()
            }),
        };
        doubts::warn(preview, options, &roles, notes);
        Ok(roles)
    }

    /// Watches `column`, if the preview has nothing there but signs.
    pub fn watch(&mut self, column: usize, preview: &Preview<'_>) {
        self.watched = sign::sign_like(preview, [column].into_iter());
    }

    /// The columns that are read.
    pub fn columns(&self) -> Vec<usize> {
        let signs = self.sign.into_iter().chain(self.watched.map(|watched| watched.sign));
        let others = signs.map(|sign| sign.column).chain(self.weight.map(|weight| weight.column));
        self.ends.into_iter().chain(others).collect()
    }

    /// The same roles in rows from which a leading sign has been taken.
    pub fn after_sign(self) -> Self {
        Self {
            ends: self.ends.map(|end| end - 1),
            sign: None,
            weight: self.weight.map(|weight| WeightColumn { column: weight.column - 1, ..weight }),
            ..self
        }
    }

    pub fn describe(&self, preview: &Preview<'_>) -> TableInfo {
        TableInfo {
            ends: self.ends.map(|end| preview.info(end)),
            sign: self.sign.map(|sign| preview.info(sign.column)),
            weight: self.weight.map(|weight| preview.info(weight.column)),
            first_edge: None,
        }
    }

    pub fn watched_info(&self, preview: &Preview<'_>) -> Option<ColumnInfo> {
        self.watched.map(|watched| preview.info(watched.sign.column))
    }
}

impl WeightColumn {
    pub fn at(column: usize, preview: &Preview<'_>) -> Self {
        let has_comma = preview.column(column).any(|cell| has_decimal_comma(&cell.bytes()));
        Self { column, point: if has_comma { b',' } else { b'.' } }
    }
}

/// The weight that no name marks: the column after the ends, or else the only one left.
fn next_column(
    preview: &Preview<'_>,
    ends: [usize; 2],
    used: &[usize],
    notes: &mut Vec<Note>,
) -> Result<usize, Error> {
    let last_end = ends[0].max(ends[1]);
    let after = (last_end..).find(|column| !used.contains(column)).unwrap_or(last_end);
    if preview.headings.is_empty() {
        return Ok(after);
    }
    let is_free = |column: &usize| !used.contains(column) && !preview.headings[*column].is_index();
    let column = match (0..preview.headings.len()).filter(is_free).collect::<Vec<_>>()[..] {
        _ if after < preview.width() => after,
        [only] => only,
        _ => {
            return Err(Error::Options(format!(
                "{} has no column `weight`, and none after the ends; its columns are {}; \
                 give --weight-column",
                preview.input,
                preview.listed()
            )));
        }
    };
    if preview.headings.get(column).is_some_and(|heading| heading.is_time() || heading.is_id()) {
        let text = format!(
            "read {} as the weight; give --weight-column to confirm it or to pick another",
            preview.info(column)
        );
        notes.push(Note::warning(WarningKind::Weights, preview.input, text));
    }
    Ok(column)
}
