//! A batch's column, copied out of NumPy or a list into the reader's types.

use std::ops::BitOrAssign;

use edge_stream::table::{Array, Strings, Values};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyList, PyString};

/// What a column has held, which says how its names go back to the caller.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Holds {
    pub numbers: bool,
    pub text: bool,
}

impl Holds {
    pub const NUMBERS: Self = Self { numbers: true, text: false };
    pub const TEXT: Self = Self { numbers: false, text: true };
}

impl BitOrAssign for Holds {
    fn bitor_assign(&mut self, other: Self) {
        self.numbers |= other.numbers;
        self.text |= other.text;
    }
}

pub struct Cells {
    pub values: Values,
    /// Whether each row has a value, unless all do.
    pub valid: Option<Vec<bool>>,
    pub holds: Holds,
}

impl Cells {
    pub fn new(values: Values) -> Self {
        let holds = if matches!(values, Values::Text(_)) { Holds::TEXT } else { Holds::NUMBERS };
        Self { values, valid: None, holds }
    }

    pub fn nulls(count: usize) -> Self {
        let values = Values::Integer(vec![0; count]);
        Self { values, valid: Some(vec![false; count]), holds: Holds::default() }
    }

    /// Makes a null of each row that is not `valid`.
    pub fn masked(mut self, valid: Option<Vec<bool>>) -> Self {
        match (&mut self.valid, valid) {
            (Some(ours), Some(theirs)) => ours.iter_mut().zip(theirs).for_each(|(a, b)| *a &= b),
            (ours @ None, theirs) => *ours = theirs,
            (Some(_), None) => {}
        }
        self
    }

    pub fn into_array(self) -> Array {
        self.valid.into_iter().fold(Array::new(self.values), Array::with_validity)
    }

    /// Takes any of the forms that `Cells` has in `_rows.py`.
    pub fn extract(column: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(copied) = column.cast::<Copied>() {
            let cells = copied.borrow_mut().0.take();
            return cells.ok_or_else(|| PyValueError::new_err("these cells were read already"));
        }
        if let Ok(list) = column.cast::<PyList>() {
            return from_objects(list);
        }
        macro_rules! try_arrays {
            ($($variant:ident: $($element:ty)*;)*) => {$($(
                if let Ok(array) = column.cast::<PyArray1<$element>>() {
                    return Ok(Self::new(Values::$variant(widen(array)?)));
                }
            )*)*};
        }
        try_arrays!(Integer: i64 i32 u32; Unsigned: u64; Float: f64; Float32: f32; Bool: bool;);
        let (values, valid): (Bound<'_, PyAny>, Bound<'_, PyArray1<bool>>) = column
            .extract()
            .map_err(|_| PyTypeError::new_err("a column must be a list or a 1-D array"))?;
        Ok(Self::extract(&values)?.masked(Some(widen(&valid)?)))
    }
}

/// Cells on their way through Python, from an Arrow stream to the reader.
#[pyclass(module = "sketchmatch._native")]
pub struct Copied(Option<Cells>);

impl Copied {
    pub fn new(cells: Cells) -> Self {
        Self(Some(cells))
    }
}

fn widen<T: Element + Copy + Into<W>, W>(array: &Bound<'_, PyArray1<T>>) -> PyResult<Vec<W>> {
    let array = array.try_readonly()?;
    let view = array.as_array();
    Ok(match view.as_slice() {
        Some(values) => values.iter().map(|&value| value.into()).collect(),
        None => (0..view.len()).map(|row| view[row].into()).collect(),
    })
}

/// A Python object as a cell.
enum Object<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(&'a str),
    /// A number that neither 64-bit type holds exactly.
    Digits(String),
    Other,
}

impl<'a> Object<'a> {
    fn of(object: &'a Bound<'_, PyAny>) -> PyResult<Self> {
        let float = |value: f64| if value.is_nan() { Self::Null } else { Self::Float(value) };
        Ok(if let Ok(text) = object.cast::<PyString>() {
            Self::Text(text.to_str()?)
        } else if object.is_none() {
            Self::Null
        } else if let Ok(value) = object.cast::<PyBool>() {
            Self::Bool(value.is_true())
        } else if let Ok(value) = object.cast::<PyFloat>() {
            float(value.value())
        } else if let Ok(value) = object.extract() {
            Self::Integer(value)
        } else {
            // By name, so that none of their modules need be imported.
            match object.get_type().name()?.to_str()? {
                "NAType" | "NaTType" | "MaskedConstant" => Self::Null,
                "bool" | "bool_" => Self::Bool(object.is_truthy()?),
                "float16" | "float32" => float(object.str()?.to_str()?.parse()?),
                "int" | "uint64" | "Decimal" => Self::Digits(object.str()?.to_string()),
                _ => Self::Other,
            }
        })
    }

    fn integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(value) => Some(value),
            Self::Null => Some(0),
            _ => None,
        }
    }

    fn float(&self) -> Option<f64> {
        match *self {
            Self::Float(value) => Some(value),
            _ => self.integer().filter(|value| value.unsigned_abs() <= 1 << 53).map(|v| v as f64),
        }
    }

    fn boolean(&self) -> Option<bool> {
        match *self {
            Self::Bool(value) => Some(value),
            Self::Null => Some(false),
            _ => None,
        }
    }
}

/// The narrowest type that holds every object, with text as the last resort.
fn from_objects(list: &Bound<'_, PyList>) -> PyResult<Cells> {
    let owners: Vec<_> = list.iter().collect();
    let objects = owners.iter().map(Object::of).collect::<PyResult<Vec<_>>>()?;
    let valid: Vec<_> = objects.iter().map(|object| !matches!(object, Object::Null)).collect();
    if !valid.contains(&true) {
        return Ok(Cells::nulls(objects.len()));
    }
    let typed = None
        .or_else(|| objects.iter().map(Object::integer).collect::<Option<_>>().map(Values::Integer))
        .or_else(|| objects.iter().map(Object::float).collect::<Option<_>>().map(Values::Float))
        .or_else(|| objects.iter().map(Object::boolean).collect::<Option<_>>().map(Values::Bool));
    let cells = typed.map_or_else(|| as_text(&objects), Cells::new);
    Ok(cells.masked(valid.contains(&false).then_some(valid)))
}

fn as_text(objects: &[Object<'_>]) -> Cells {
    let (mut strings, mut holds) = (Strings::default(), Holds::default());
    for object in objects {
        match object {
            Object::Null => strings.push(""),
            Object::Text(text) => strings.push(text),
            Object::Digits(digits) => strings.push(digits),
            Object::Integer(value) => strings.push(&value.to_string()),
            Object::Float(value) => strings.push(&value.to_string()),
            Object::Bool(_) | Object::Other => return Cells::new(Values::Other(objects.len())),
        }
        holds |= match object {
            Object::Null => Holds::default(),
            Object::Text(_) => Holds::TEXT,
            _ => Holds::NUMBERS,
        };
    }
    Cells { values: Values::Text(strings), valid: None, holds }
}
