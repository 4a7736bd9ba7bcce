//! Telling an input's format and layout from its first bytes, with its name as a hint.

mod foreign;
mod grid;
mod headed;
mod header_row;
mod list;
mod notations;
mod numeric;
mod parts;
mod plan;
mod records;
mod separator;

pub(crate) use grid::{Grid, Mark, Sample};
pub(crate) use header_row::layout;
pub(crate) use parts::Precedent;
pub(crate) use plan::{Declared, Plan};
pub(crate) use separator::choose_separator;

use plan::Promise;

use crate::input::{Buffer, Content, Opener, SAMPLE_BYTES};
use crate::parse::{Block, Body, Lead, binary, whole_lines};
use crate::roles::{Heading, SignColumn, WeightColumn};
use crate::table::Batches;
use crate::{Column, Compression, Error, Format, Place, ReadOptions, limits};

/// An input after its header.
pub(crate) enum Feed {
    Bytes(Buffer),
    Table(Batches),
}

impl Feed {
    /// A row of a table counts as this many bytes of a block.
    const ROW_BYTES: usize = 8;

    pub fn name(&self) -> &str {
        match self {
            Self::Bytes(buffer) => &buffer.name,
            Self::Table(batches) => &batches.name,
        }
    }

    pub fn peek(&mut self, length: usize) -> Result<Block<'_>, Error> {
        Ok(match self {
            Self::Bytes(buffer) => {
                let (bytes, is_last) = buffer.peek(length)?;
                Block { bytes, is_last, ..Block::default() }
            }
            Self::Table(batches) => {
                let (arrays, rows, is_last) = batches.peek(length / Self::ROW_BYTES)?;
                Block { arrays, rows, is_last, ..Block::default() }
            }
        })
    }

    pub fn consume(&mut self, length: usize) {
        match self {
            Self::Bytes(buffer) => buffer.consume(length),
            Self::Table(batches) => batches.consume(length),
        }
    }
}

/// Unpacks an input, decides how to read it, and passes its header. `precedent` is the layout of
/// the last input that had one, and is kept up to date.
pub(crate) fn plan(
    content: Content,
    opener: &Opener,
    options: &ReadOptions,
    precedent: &mut Option<Precedent>,
) -> Result<(Feed, Plan), Error> {
    let (mut feed, mut plan) = match content {
        Content::Bytes(buffer) => unpacked_plan(buffer, opener, options, precedent)?,
        Content::Table(table) => {
            let mut batches = Batches::new(opener.name(), table);
            let plan = records::columns(Format::Table, &mut batches, options)?;
            (Feed::Table(batches), plan)
        }
    };
    apply_options(&mut plan, feed.name(), options)?;
    if plan.format != Format::Parquet {
        refuse_partition_with_role(opener, options)?;
    }
    feed.consume(plan.header_bytes);
    Ok((feed, plan))
}

fn unpacked_plan(
    mut buffer: Buffer,
    opener: &Opener,
    options: &ReadOptions,
    precedent: &mut Option<Precedent>,
) -> Result<(Feed, Plan), Error> {
    let may_be_binary = matches!(options.format, None | Some(Format::ZeppelinBinary));
    // A vertex count can look like any magic number, so this test comes before all others.
    let mut is_binary = may_be_binary && looks_binary(&mut buffer, opener.size())?;
    let zip = (!is_binary && buffer.unzip()?).then_some(Compression::Zip);
    let compression = if is_binary { None } else { buffer.decompress()?.or(zip) };
    let is_packed = !is_binary && buffer.unarchive()? || compression.is_some();
    is_binary |= options.format == Some(Format::ZeppelinBinary)
        || may_be_binary && is_packed && looks_binary(&mut buffer, None)?;
    let (feed, plan) = if is_binary {
        binary_plan(&mut buffer).map(|plan| (Feed::Bytes(buffer), plan))?
    } else if is_parquet(&mut buffer, options)? {
        let (mut batches, buffer_bytes) = open_parquet(buffer, &opener.partition)?;
        let plan = records::columns(Format::Parquet, &mut batches, options)?;
        (Feed::Table(batches), Plan { buffer_bytes, ..plan })
    } else {
        let inspect = |sample: Sample<'_>| text_plan(sample, options, precedent);
        let plan = with_text_sample(&mut buffer, options.encoding.as_deref(), inspect)?;
        (Feed::Bytes(buffer), plan)
    };
    Ok((feed, Plan { compression, ..plan }))
}

/// Whether the input starts as Parquet does, or is said to be Parquet. `PAR1` alone is a gene.
pub(crate) fn is_parquet(buffer: &mut Buffer, options: &ReadOptions) -> Result<bool, Error> {
    let is_named = buffer.name.ends_with(".parquet") && options.format.is_none();
    let (head, _) = buffer.peek(8)?;
    let is_marked = matches!(head, [b'P', b'A', b'R', b'1', 0x15, ..]);
    Ok(is_marked
        || is_named && head.len() < 8
        || options.format == Some(Format::Parquet) && !head.is_empty())
}

/// The file's rows, and the memory that reading them takes.
#[cfg(feature = "parquet")]
pub(crate) fn open_parquet(
    mut buffer: Buffer,
    partition: &[(String, String)],
) -> Result<(Batches, u64), Error> {
    let table = crate::table::parquet::ParquetTable::open(buffer.take_file()?, partition);
    let table = table.map_err(|cause| Error::io(&buffer.name, cause))?;
    let bytes = table.buffer_bytes();
    Ok((Batches::new(&buffer.name, Box::new(table)), bytes))
}

#[cfg(not(feature = "parquet"))]
pub(crate) fn open_parquet(
    buffer: Buffer,
    _: &[(String, String)],
) -> Result<(Batches, u64), Error> {
    Err(foreign::unsupported(&buffer.name, "a Parquet file", "build with the `parquet` feature"))
}

/// Only Parquet takes columns from the names of folders, so text must not need them.
fn refuse_partition_with_role(opener: &Opener, options: &ReadOptions) -> Result<(), Error> {
    let has_role = |(key, _): &&(String, String)| {
        let heading = Heading::new(key);
        heading.is_sign() && options.sign_column.is_none()
            || heading.is_end() && options.columns.is_none()
    };
    let Some((key, _)) = opener.partition.iter().find(has_role) else { return Ok(()) };
    let reason = format!(
        "its column `{key}` is only in the name of its folder; write the parts as Parquet or without \
         that partition, or give --columns and --sign-column none if it has no role"
    );
    Err(Error::Ambiguous { input: opener.name().into(), reason })
}

/// Refuses what is not text, decodes what is, and hands its start to `inspect`.
pub(crate) fn with_text_sample<T>(
    buffer: &mut Buffer,
    encoding: Option<&str>,
    inspect: impl FnOnce(Sample<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let name = buffer.name.clone();
    foreign::refuse_binary(&name, buffer.peek(4096)?.0)?;
    buffer.decode_text(encoding)?;
    let mut length = SAMPLE_BYTES;
    loop {
        let (head, is_whole) = buffer.peek(length)?;
        foreign::refuse_non_text(&name, head)?;
        let text = if is_whole { head } else { &head[..whole_lines(head)] };
        let sample = Sample { name: &name, text, is_whole };
        // A header and the first rows must be in view, however long the comments before them.
        let is_content = |line: &grid::Line<'_>| !line.is_comment() && !headed::is_remark(line);
        if is_whole || sample.lines(Mark::START).filter(is_content).nth(2).is_some() {
            return inspect(sample);
        }
        if length >= limits::LINE_BYTES {
            if text.is_empty() {
                foreign::refuse_text(Sample { text: head, ..sample })?;
                return Err(Error::at_line(&name, 1, line_too_long()));
            }
            return inspect(sample);
        }
        length *= 2;
    }
}

pub(crate) fn line_too_long() -> String {
    format!("the line is longer than the limit of {} MiB", limits::LINE_BYTES >> 20)
}

fn looks_binary(buffer: &mut Buffer, size: Option<u64>) -> Result<bool, Error> {
    let (head, is_whole) = buffer.peek(SAMPLE_BYTES)?;
    let size = if is_whole { Some(head.len() as u64) } else { size };
    let is_exact = |header: binary::Header| size.map(u128::from) == Some(header.file_bytes());
    // A header with no record after it is too little to overrule a magic number.
    let is_other = foreign::refuse_binary("", head).is_err()
        || head.len() < binary::HEADER_BYTES + binary::RECORD_BYTES
            && Compression::detect(head).is_some();
    Ok(binary::Header::read(head).is_some_and(is_exact)
        || binary::Header::is_plausible(head) && !is_other)
}

fn binary_plan(buffer: &mut Buffer) -> Result<Plan, Error> {
    let name = buffer.name.clone();
    let (head, _) = buffer.peek(binary::HEADER_BYTES)?;
    let header = match binary::Header::read(head) {
        Some(header) => header,
        None if head.is_empty() => binary::Header { vertex_count: 0, record_count: 0 },
        None => {
            return Err(Error::Malformed {
                place: Place::at_byte(&name, head.len() as u64),
                reason: format!("the stream ends inside its {}-byte header", binary::HEADER_BYTES),
            });
        }
    };
    let start = Mark { offset: head.len(), line: 0 };
    let mut plan = Plan::new(Format::ZeppelinBinary, Body::Binary(header), start);
    plan.declared = Some(Declared::Total(header.vertex_count));
    plan.promise = Some(Promise::Exact(header.record_count));
    Ok(plan)
}

fn text_plan(
    sample: Sample<'_>,
    options: &ReadOptions,
    precedent: &mut Option<Precedent>,
) -> Result<Plan, Error> {
    if sample.is_whole && sample.lines(Mark::START).next().is_none() {
        let plan = list::plan(sample, &ReadOptions::default())?;
        return Ok(Plan { is_blank: true, table: None, ..plan });
    }
    let format = match options.format {
        None if records::is_json_lines(sample) => Some(Format::JsonLines),
        None => foreign::refuse_text(sample).map(|()| headed::announced(sample))?,
        given => given,
    };
    if let Some(plan) =
        precedent.as_ref().and_then(|precedent| precedent.extend_to(sample, options))
    {
        return Ok(plan);
    }
    // These options describe a table, so its numbers are not taken for another format.
    let has_sign = options.sign_column.as_ref().is_some_and(|sign| !sign.is_none());
    let is_table = options.columns.is_some() || options.header.is_some() || has_sign;
    let plan = match format.or_else(|| numeric::recognise(sample).filter(|_| !is_table)) {
        Some(Format::MatrixMarket) => headed::matrix_market(sample, options),
        Some(Format::Konect) => headed::konect(sample, options.bipartite),
        Some(Format::Dimacs | Format::Pace) => headed::dimacs(sample),
        Some(format @ (Format::DynMatch | Format::ZeppelinText)) => numeric::coded(sample, format),
        Some(Format::Metis) => numeric::metis(sample),
        Some(Format::JsonLines) => records::json_lines(sample, options),
        _ => list::plan(sample, options),
    }?;
    *precedent = Precedent::of(sample, &plan);
    Ok(plan)
}

/// Applies the options that a format with a layout of its own has not used.
fn apply_options(plan: &mut Plan, name: &str, options: &ReadOptions) -> Result<(), Error> {
    if options.bipartite && !plan.is_bipartite {
        // The header counts one vertex set, which says nothing of how two are numbered.
        (plan.is_bipartite, plan.declared) = (true, None);
    }
    if plan.table.is_some() || plan.is_blank {
        return Ok(());
    }
    let format = plan.format;
    let fixed = || {
        Error::Options(format!(
            "{name} is in the {format} format, which fixes its columns; \
             drop the column options, or give --format edgelist"
        ))
    };
    let has_free_columns = matches!(format, Format::Konect | Format::MatrixMarket);
    match (&options.columns, &options.sign_column, plan.body.roles_mut()) {
        (None, None, _) => {}
        (None, Some(sign), roles) if sign.is_none() => {
            roles.into_iter().for_each(|roles| (roles.sign, roles.watched) = (None, None));
        }
        (None, Some(Column::Number(number @ 3..)), Some(roles)) if has_free_columns => {
            let sign = SignColumn { column: number - 1, is_flag: false };
            (roles.sign, roles.watched) = (Some(sign), None);
        }
        _ => return Err(fixed()),
    }
    match (&options.weight_column, &mut plan.body) {
        (None, _) if !options.weighted => Ok(()),
        (None, Body::Metis(_)) if plan.has_values => Ok(()),
        (None, Body::Binary(header)) if header.record_count == 0 => Ok(()),
        (column, Body::Rows(shape)) if column.is_some() || plan.has_values => {
            let lead_width = usize::from(shape.lead != Lead::Nothing && format != Format::Pace);
            let sign = shape.roles.sign.map(|sign| sign.column);
            let column = match column {
                None => 2 + usize::from(sign == Some(2)),
                Some(Column::Number(number)) if *number > 2 + lead_width => number - 1 - lead_width,
                Some(_) => return Err(fixed()),
            };
            if sign == Some(column) {
                return Err(Error::Options("the sign and the weight need a column each".into()));
            }
            (shape.roles.weight, shape.roles.watched) =
                (Some(WeightColumn { column, point: b'.' }), None);
            Ok(())
        }
        (Some(_), _) => Err(fixed()),
        (None, _) => Err(Error::Options(format!(
            "{name}, in the {format} format, declares no weights that are plain numbers; \
             drop the weight options, or give --weight-column if a column holds them"
        ))),
    }
}
