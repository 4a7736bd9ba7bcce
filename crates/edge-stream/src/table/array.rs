//! One column of one batch.

use std::sync::Arc;

use super::Cell;

/// Texts, stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    /// Appends a text.
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    #[inline]
    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut strings = Self::default();
        texts.into_iter().for_each(|text| strings.push(text.as_ref()));
        strings
    }
}

/// The values of an [`Array`]. A null takes a slot too, whose content does not matter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Signed integers.
    Integer(Vec<i64>),
    /// Unsigned integers.
    Unsigned(Vec<u64>),
    /// Floats. As a vertex, a whole one is its number and NaN is a null.
    Float(Vec<f64>),
    /// Short floats, each read as the shortest decimal that gives it.
    Float32(Vec<f32>),
    /// Truth values.
    Bool(Vec<bool>),
    /// Texts. As a vertex, `007` is not `7`, and an empty text is a null.
    Text(Strings),
    /// For each row, a position in `values`.
    Dictionary {
        /// The positions.
        keys: Vec<u32>,
        /// The distinct values, which batches may share.
        values: Arc<Array>,
    },
    /// This many cells of a type that can have no role, such as lists or times.
    Other(usize),
}

/// A column's cells in one batch.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    values: Values,
    validity: Option<Vec<bool>>,
}

impl Array {
    /// An array without nulls.
    #[must_use]
    pub fn new(values: Values) -> Self {
        Self { values, validity: None }
    }

    /// Makes a null of each cell for which `valid` is false.
    #[must_use]
    pub fn with_validity(self, valid: Vec<bool>) -> Self {
        Self { validity: Some(valid), ..self }
    }

    /// The number of cells.
    #[must_use]
    pub fn len(&self) -> usize {
        match &self.values {
            Values::Integer(values) => values.len(),
            Values::Unsigned(values) => values.len(),
            Values::Float(values) => values.len(),
            Values::Float32(values) => values.len(),
            Values::Bool(values) => values.len(),
            Values::Text(strings) => strings.ends.len(),
            Values::Dictionary { keys, .. } => keys.len(),
            Values::Other(count) => *count,
        }
    }

    /// Whether there are no cells.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The values, if none is null.
    pub(crate) fn full_values(&self) -> Option<&Values> {
        self.validity.is_none().then_some(&self.values)
    }

    pub(crate) fn is_text(&self) -> bool {
        match &self.values {
            Values::Dictionary { values, .. } => values.is_text(),
            values => matches!(values, Values::Text(_)),
        }
    }

    /// Makes sure that [`cell`](Self::cell) can be asked for every row, and drops an idle mask.
    pub(super) fn prepare(&mut self) -> Result<(), &'static str> {
        self.check()?;
        self.validity.take_if(|valid| !valid.contains(&false));
        Ok(())
    }

    fn check(&self) -> Result<(), &'static str> {
        if self.validity.as_ref().is_some_and(|valid| valid.len() != self.len()) {
            return Err("an array and its validity differ in length");
        }
        let Values::Dictionary { keys, values } = &self.values else { return Ok(()) };
        let count = values.len();
        if keys.iter().enumerate().any(|(row, &key)| key as usize >= count && self.is_valid(row)) {
            return Err("a key lies outside its dictionary");
        }
        values.check()
    }

    #[inline]
    fn is_valid(&self, row: usize) -> bool {
        self.validity.as_ref().is_none_or(|valid| valid[row])
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        let float = |value: f64| match value.is_nan() {
            true => Cell::Bare(b"NaN".into()),
            false => Cell::Float(value),
        };
        match &self.values {
            _ if !self.is_valid(row) => Cell::Null,
            Values::Integer(values) => Cell::integer(values[row]),
            Values::Unsigned(values) => Cell::Whole(values[row]),
            Values::Float(values) => float(values[row]),
            Values::Float32(values) => match values[row] {
                whole if whole.fract() == 0.0 && whole.abs() < 1e15 => float(whole.into()),
                other => float(other.to_string().parse().unwrap_or(f64::NAN)),
            },
            Values::Bool(values) if values[row] => Cell::Bare(b"true".into()),
            Values::Bool(_) => Cell::Bare(b"false".into()),
            Values::Text(strings) => match strings.get(row) {
                "" => Cell::Null,
                text => Cell::Text(text.into()),
            },
            Values::Dictionary { keys, values } => values.cell(keys[row] as usize),
            Values::Other(_) => Cell::Other,
        }
    }
}
