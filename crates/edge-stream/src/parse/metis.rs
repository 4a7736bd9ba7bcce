//! METIS adjacency lists. A hub's line can be longer than any buffer, so this reads by fields.

use super::record::check_range;
use crate::error::excerpt;
use crate::labels::{Key, parse_digits};

#[derive(Clone, Debug)]
pub(crate) struct Metis {
    pub vertex_count: u64,
    pub edge_count: u64,
    /// The size and weights that come before a vertex's neighbours.
    vertex_fields: u64,
    pub has_edge_weights: bool,
    /// The vertex whose line this is, counted from 1.
    vertex: u64,
    fields_on_line: u64,
    /// The neighbour whose weight comes next.
    neighbour: u64,
    is_in_comment: bool,
}

impl Metis {
    /// Reads `n m [fmt [ncon]]`. The digits of `fmt` stand for vertex sizes, vertex weights and
    /// edge weights.
    pub fn from_header(numbers: &[u64]) -> Option<Self> {
        let (&[vertex_count, edge_count], rest) = numbers.split_first_chunk()?;
        let (code, weight_count) = match *rest {
            [] => (0, 0),
            [code] => (code, 0),
            [code, weight_count] => (code, weight_count),
            _ => return None,
        };
        let digits = [code / 100, code / 10 % 10, code % 10];
        let [sizes @ 0..=1, vertex_weights @ 0..=1, edge_weights @ 0..=1] = digits else {
            return None;
        };
        Some(Self {
            vertex_count,
            edge_count,
            vertex_fields: sizes.saturating_add(vertex_weights * weight_count.max(1)),
            has_edge_weights: edge_weights == 1,
            vertex: 1,
            fields_on_line: 0,
            neighbour: 0,
            is_in_comment: false,
        })
    }

    /// How many vertices have had a line.
    pub fn vertices_read(&self) -> u64 {
        self.vertex - u64::from(self.fields_on_line == 0)
    }

    /// Reads text that ends between two fields. `emit` gets each vertex and its neighbour, any
    /// weight, and the lines passed, which `lines` counts.
    pub fn parse(
        &mut self,
        text: &[u8],
        is_last: bool,
        lines: &mut u32,
        mut emit: impl FnMut([u64; 2], &[u8], u32) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut rest = text;
        while let [byte, after @ ..] = rest {
            let mut length = 1;
            match byte {
                b'\r' if after.starts_with(b"\n") => {}
                b'\n' | b'\r' => {
                    self.check_line_end()?;
                    self.vertex += u64::from(!self.is_in_comment);
                    (self.fields_on_line, self.is_in_comment) = (0, false);
                    *lines += 1;
                }
                b'%' | b'#' if self.fields_on_line == 0 => self.is_in_comment = true,
                _ if self.is_in_comment || byte.is_ascii_whitespace() => {}
                _ => {
                    length = rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
                    if self.read_field(&rest[..length])? {
                        emit([self.vertex, self.neighbour], &rest[..length], *lines)?;
                    }
                }
            }
            rest = &rest[length..];
        }
        if is_last { self.check_line_end() } else { Ok(()) }
    }

    /// Returns whether the field completes an edge.
    fn read_field(&mut self, field: &[u8]) -> Result<bool, String> {
        if self.vertex > self.vertex_count {
            let count = self.vertex_count;
            return Err(format!(
                "the METIS header declares {count} vertices, but more lines follow"
            ));
        }
        let index = self.fields_on_line.checked_sub(self.vertex_fields);
        self.fields_on_line += 1;
        if index.is_none_or(|index| self.has_edge_weights && index % 2 == 1) {
            return Ok(index.is_some());
        }
        self.neighbour = parse_digits(field)
            .ok_or_else(|| format!("expected a vertex number, found {}", excerpt(field)))?;
        check_range(Key::plain(self.neighbour), &(1..=self.vertex_count))
            .map(|()| !self.has_edge_weights)
    }

    fn check_line_end(&self) -> Result<(), String> {
        match self.fields_on_line.checked_sub(self.vertex_fields) {
            None if self.fields_on_line > 0 => Err("the vertex's weights are incomplete".into()),
            Some(count) if self.has_edge_weights && count % 2 == 1 => {
                Err("the last neighbour lacks the edge weight that the header announces".into())
            }
            _ => Ok(()),
        }
    }
}
