//! Python integers and NumPy arrays, checked and turned into updates.

use std::fmt::Display;
use std::ops::Range;

use matching::Update;
use numpy::ndarray::{ArrayView1, Axis};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyInt;
use rayon::prelude::*;
use sketch_hash::batch::Backend;

/// Rows are handled this many at a time, so that a block's updates stay in the first-level cache
/// while their three fields are written.
const BLOCK: usize = 1 << 11;

/// The fewest blocks that are worth handing to another thread.
const BLOCKS_PER_TASK: usize = 8;

/// What a sketch takes.
#[derive(Clone, Copy)]
pub struct Limits {
    pub vertices: Option<u32>,
    pub insert_only: bool,
}

/// What a column may hold.
#[derive(Clone, Copy)]
enum Rule {
    IdBelow(u32),
    Delta,
    Insertion,
}

impl Rule {
    fn of_fields(limits: Limits) -> [(&'static str, Self); 3] {
        let id = Self::IdBelow(limits.vertices.unwrap_or(u32::MAX));
        let delta = if limits.insert_only { Self::Insertion } else { Self::Delta };
        [("u", id), ("v", id), ("delta", delta)]
    }

    /// `value` is an `i64` or a `u64`.
    #[inline(always)]
    fn allows(self, value: i128) -> bool {
        match self {
            Self::IdBelow(bound) => (value as u64) < bound.into(),
            Self::Insertion => (value > 0) & (value <= i32::MAX.into()),
            Self::Delta => {
                (value != 0) & (value >= (-i32::MAX).into()) & (value <= i32::MAX.into())
            }
        }
    }

    /// With no early exit, and one loop for each rule, this vectorises.
    #[inline(always)]
    fn allows_all<'a, T: Copy + Into<i128> + 'a>(
        self,
        values: impl Iterator<Item = &'a T>,
    ) -> bool {
        match self {
            Self::IdBelow(_) => values.fold(true, |clean, &id| clean & self.allows(id.into())),
            Self::Insertion => values.fold(true, |clean, &delta| clean & self.allows(delta.into())),
            Self::Delta => values.fold(true, |clean, &delta| clean & self.allows(delta.into())),
        }
    }

    fn refuse(self, place: &str, value: impl Display) -> PyErr {
        PyValueError::new_err(match self {
            Self::IdBelow(bound) => {
                format!("{place} is {value}, and a vertex id must be at least 0 and below {bound}")
            }
            Self::Insertion => format!(
                "{place} is {value}, and under insert_only=True a delta must be from 1 to {}",
                i32::MAX
            ),
            Self::Delta => format!(
                "{place} is {value}, and a delta must be 1 to insert, -1 to delete, or another \
                 non-zero integer within ±{}",
                i32::MAX
            ),
        })
    }

    fn check_scalar(self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<i64> {
        let number = value.extract::<i64>().ok().filter(|&number| self.allows(number.into()));
        number.ok_or_else(|| self.refuse(name, value))
    }
}

/// The update that three Python integers stand for.
pub fn single(fields: [&Bound<'_, PyAny>; 3], limits: Limits) -> PyResult<Update> {
    let rules = Rule::of_fields(limits);
    let field = |index: usize| rules[index].1.check_scalar(rules[index].0, fields[index]);
    Ok(Update { u: field(0)? as u32, v: field(1)? as u32, delta: field(2)? as i32 })
}

/// One field of every row, readable without the GIL.
trait Column: Sync {
    /// The first of `rows` that breaks `rule`, and its value.
    fn first_fault(&self, rows: Range<usize>, rule: Rule) -> Option<(usize, i128)>;

    /// Writes the low 32 bits of the values from `start` on to one field of each row.
    fn fill(&self, start: usize, rows: &mut [[u32; 3]], field: usize);
}

/// A scalar that has been checked, for every row.
impl Column for i64 {
    fn first_fault(&self, _: Range<usize>, _: Rule) -> Option<(usize, i128)> {
        None
    }

    fn fill(&self, _: usize, rows: &mut [[u32; 3]], field: usize) {
        rows.iter_mut().for_each(|row| row[field] = *self as u32);
    }
}

impl<T: Copy + Sync + Into<i128>> Column for ArrayView1<'_, T> {
    fn first_fault(&self, rows: Range<usize>, rule: Rule) -> Option<(usize, i128)> {
        let values = self.slice_axis(Axis(0), rows.clone().into());
        let is_clean = match values.as_slice() {
            Some(values) => Backend::best().run(
                #[inline(always)]
                || rule.allows_all(values.iter()),
            ),
            None => rule.allows_all((0..values.len()).map(|at| &values[at])),
        };
        if is_clean {
            return None;
        }
        rows.zip(values.iter().map(|&value| value.into())).find(|&(_, value)| !rule.allows(value))
    }

    fn fill(&self, start: usize, rows: &mut [[u32; 3]], field: usize) {
        let values = self.slice_axis(Axis(0), (start..start + rows.len()).into());
        let write = |(row, &value): (&mut [u32; 3], &T)| row[field] = value.into() as u32;
        match values.as_slice() {
            Some(values) => rows.iter_mut().zip(values).for_each(write),
            None => rows.iter_mut().enumerate().map(|(at, row)| (row, &values[at])).for_each(write),
        }
    }
}

/// A Python object that is kept alive and borrowed while its column is read.
trait Argument {
    /// `None` for a scalar, which fits any length.
    fn length(&self) -> Option<usize>;

    fn column(&self) -> Box<dyn Column + '_>;
}

impl Argument for i64 {
    fn length(&self) -> Option<usize> {
        None
    }

    fn column(&self) -> Box<dyn Column + '_> {
        Box::new(*self)
    }
}

impl<T: Element + Copy + Into<i128>> Argument for PyReadonlyArray1<'_, T> {
    fn length(&self) -> Option<usize> {
        Some(self.as_array().len())
    }

    fn column(&self) -> Box<dyn Column + '_> {
        Box::new(self.as_array())
    }
}

fn argument<'py>(
    value: &Bound<'py, PyAny>,
    (name, rule): (&str, Rule),
) -> PyResult<Box<dyn Argument + 'py>> {
    if value.is_instance_of::<PyInt>() {
        return Ok(Box::new(rule.check_scalar(name, value)?));
    }
    macro_rules! try_arrays_of {
        ($($element:ty),*) => {$(
            if let Ok(array) = value.cast::<PyArray1<$element>>() {
                return Ok(Box::new(array.try_readonly()?));
            }
        )*};
    }
    try_arrays_of!(i64, i32, u32, u64, i16, u16, i8, u8);
    Err(PyTypeError::new_err(format!("{name} must be an integer or a 1-D array of integers")))
}

/// The `u`, `v` and `delta` of one call.
pub struct Arguments<'py> {
    fields: [Box<dyn Argument + 'py>; 3],
    limits: Limits,
    length: usize,
}

impl<'py> Arguments<'py> {
    pub fn new(values: [&Bound<'py, PyAny>; 3], limits: Limits) -> PyResult<Self> {
        let rules = Rule::of_fields(limits);
        let field = |index: usize| argument(values[index], rules[index]);
        let fields = [field(0)?, field(1)?, field(2)?];
        let mut lengths =
            fields.iter().zip(rules).filter_map(|(field, (name, _))| Some((name, field.length()?)));
        let (first, length) = lengths.next().unwrap_or(("u", 1));
        match lengths.find(|&(_, other)| other != length) {
            None => Ok(Self { fields, limits, length }),
            Some((name, other)) => Err(PyValueError::new_err(format!(
                "{first} has {length} elements and {name} has {other}; the lengths must be equal"
            ))),
        }
    }

    pub fn rows(&self) -> Rows<'_> {
        let columns = self.fields.each_ref().map(|field| field.column());
        Rows { columns, limits: self.limits, length: self.length }
    }
}

/// Updates, still in their three columns. The methods run on the current rayon pool.
pub struct Rows<'a> {
    columns: [Box<dyn Column + 'a>; 3],
    limits: Limits,
    pub length: usize,
}

impl Rows<'_> {
    /// Up to this many rows are handled on the calling thread alone, which then needs no pool.
    pub const FEW: usize = BLOCK * BLOCKS_PER_TASK;

    /// Refuses the first bad value, if there is one.
    pub fn check(&self) -> PyResult<()> {
        let check_block = |block: usize| {
            let rows = block * BLOCK..self.length.min((block + 1) * BLOCK);
            self.columns.iter().zip(Rule::of_fields(self.limits)).find_map(|(column, field)| {
                let (row, value) = column.first_fault(rows.clone(), field.1)?;
                Some(field.1.refuse(&format!("{}[{row}]", field.0), value))
            })
        };
        let mut blocks = 0..self.length.div_ceil(BLOCK);
        let fault = if self.length <= Self::FEW {
            blocks.find_map(check_block)
        } else {
            blocks.into_par_iter().with_min_len(BLOCKS_PER_TASK).find_map_first(check_block)
        };
        fault.map_or(Ok(()), Err)
    }

    /// Writes the rows from `start` on to `updates`.
    pub fn fill(&self, start: usize, updates: &mut [Update]) {
        let fill_block = |(block, updates): (usize, &mut [Update])| {
            for (field, column) in self.columns.iter().enumerate() {
                column.fill(start + block * BLOCK, bytemuck::cast_slice_mut(updates), field);
            }
        };
        if updates.len() <= Self::FEW {
            updates.chunks_mut(BLOCK).enumerate().for_each(fill_block);
        } else {
            let blocks = updates.par_chunks_mut(BLOCK).with_min_len(BLOCKS_PER_TASK);
            blocks.enumerate().for_each(fill_block);
        }
    }

    /// Hands the rows to `consume`, `batch` at a time.
    pub fn for_each_batch<E: From<PyErr>>(
        &self,
        batch: usize,
        mut consume: impl FnMut(&[Update]) -> Result<(), E>,
    ) -> Result<(), E> {
        let count = self.length;
        let (mut updates, size) = (Vec::new(), batch.min(count));
        updates.try_reserve_exact(size).map_err(|_| {
            PyMemoryError::new_err(format!("cannot copy {size} updates; give fewer in each call"))
        })?;
        updates.resize(size, Update::insert(0, 0));
        for start in (0..count).step_by(batch.max(1)) {
            let updates = &mut updates[..batch.min(count - start)];
            self.fill(start, updates);
            consume(updates)?;
        }
        Ok(())
    }
}
