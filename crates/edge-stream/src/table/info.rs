//! How a table was read.

use std::fmt;

use crate::error::excerpt;

/// A column that has a role. It displays as its name, or else as its number from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// Its position, counted from 0.
    pub index: usize,
    /// Its name in the header, if it has one.
    pub name: Option<String>,
}

impl fmt::Display for ColumnInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => f.write_str(&excerpt(name)),
            None => write!(f, "column {}", self.index + 1),
        }
    }
}

/// The roles of a table's columns. It displays as one line for a summary.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableInfo {
    /// The two ends of each edge.
    pub ends: [ColumnInfo; 2],
    /// What says whether a row inserts or deletes.
    pub sign: Option<ColumnInfo>,
    /// The weight, if weights are read.
    pub weight: Option<ColumnInfo>,
    /// The names in the first update, once that has been read.
    pub first_edge: Option<[String; 2]>,
}

impl fmt::Display for TableInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ends {} and {}", self.ends[0], self.ends[1])?;
        match &self.sign {
            Some(sign) => write!(f, ", sign {sign}")?,
            None => f.write_str(", no sign column")?,
        }
        if let Some(weight) = &self.weight {
            write!(f, ", weight {weight}")?;
        }
        match &self.first_edge {
            Some([u, v]) => write!(f, ", first edge {} {}", excerpt(u), excerpt(v)),
            None => Ok(()),
        }
    }
}
