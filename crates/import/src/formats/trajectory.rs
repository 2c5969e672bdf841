//! Joint values over time, from a table with a time column and one column for each joint.

use std::borrow::Cow;
use std::path::Path;

use armillary_core::error::{Error, Result, bail, ensure};

use crate::{Files, Source, text};

const TIME_NAMES: [&str; 8] = [
    "time",
    "t",
    "seconds",
    "secs",
    "sec",
    "timestamp",
    "stamp",
    "time_from_start",
];
/// A first time beyond this is a date, and the trajectory is moved to start at 0.
const EPOCH_SECONDS: f64 = 1e8;

const MOST_COLUMNS: usize = 10_000;
const MOST_TITLE_LINES: usize = 1000;

/// When the table starts, and the time of the row before.
#[derive(Clone, Copy)]
struct Timeline {
    start: f64,
    last: f64,
}

/// What a unit measures, and how many seconds, radians or metres it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Time(f64),
    Angle(f64),
    Length(f64),
    Si,
}

pub struct Column {
    pub name: String,
    pub unit: Option<Unit>,
    /// Seconds, and values as written.
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// Its first cell that is not a number.
    pub fault: Option<Error>,
    /// Its first cell that says that a reading is missing, and how many do.
    dropped: Option<(Error, usize)>,
}

impl Column {
    fn drop_reading(&mut self, describe: impl FnOnce() -> Error) {
        self.dropped.get_or_insert_with(|| (describe(), 0)).1 += 1;
    }
}

pub struct Table {
    pub columns: Vec<Column>,
    /// For each column that has dropped readings.
    pub warnings: Vec<Error>,
    source: Source,
    header: usize,
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        let source = Files::default().text(path)?;
        let mut lines: Vec<&str> = source
            .text
            .lines()
            .filter(|line| !line.trim().is_empty() && !line.trim_start_matches('"').starts_with("sep="))
            .collect();
        lines.drain(..header_among(&lines));
        let Some((header, mut rows)) = lines.split_first() else {
            return Err(Error::new("it is empty").in_contents_of(path));
        };
        let header = header.trim_start_matches('#');
        let separator = separator_in(header);
        let mut columns = headings(header, separator).map_err(|error| source.error_in(header, error))?;
        if let Some(units) = rows.first().and_then(|row| units_in(row, separator)) {
            for (column, unit) in columns.iter_mut().zip(units) {
                column.unit = column.unit.or(unit);
            }
            rows = &rows[1..];
        }
        let time = columns
            .iter()
            .position(|column| TIME_NAMES.contains(&column.name.to_lowercase().as_str()))
            .unwrap_or(0);

        let mut timeline = None;
        let mut splitter = Splitter::new(separator);
        for row in rows.iter().filter(|row| !row.starts_with("# ") && **row != header) {
            let locate = |error| source.error_in(row, error);
            add_row(&splitter.cells(row), time, &mut columns, &mut timeline, locate).map_err(locate)?;
        }
        let dropped = columns.iter_mut().filter_map(|column| column.dropped.take());
        let warnings = dropped.map(|(first, count)| match count {
            1 => first,
            _ => first.followed_by(format_args!("in {count} rows")),
        });
        let warnings = warnings.collect();
        columns.remove(time);
        columns.retain(|column| !column.name.is_empty());
        if columns
            .iter()
            .all(|column| column.times.is_empty() && column.fault.is_none())
        {
            return Err(source.error_in(
                header,
                Error::new("expected a time column, and values for at least one joint"),
            ));
        }
        let header = header.as_ptr().addr() - source.text.as_ptr().addr();
        Ok(Self {
            columns,
            warnings,
            source,
            header,
        })
    }

    /// Points at a column's heading.
    pub fn blame(&self, column: &Column, error: Error) -> Error {
        self.source.error_at(
            self.header + self.source.text[self.header..].find(&column.name).unwrap_or(0),
            error,
        )
    }
}

fn separator_in(line: &str) -> Option<u8> {
    [b'\t', b';', b'|', b',']
        .into_iter()
        .find(|separator| line.trim().contains(char::from(*separator)))
}

/// The number of the line that names the columns. Titles, comments and empty rows may stand above it.
fn header_among(lines: &[&str]) -> usize {
    fn filled_cells(line: &str) -> Vec<Cow<'_, str>> {
        let line = line.trim_start_matches('#');
        let mut cells = cells(line, separator_in(line));
        cells.retain(|cell| !cell.is_empty());
        cells
    }
    let is_data = |line: &&str| {
        let cells = filled_cells(line);
        let numbers = cells
            .iter()
            .filter(|cell| text::finite(cell).is_ok() || text::is_no_reading(cell))
            .count();
        // A title may have a number in it too, as `Run 7` does.
        !line.starts_with('#')
            && (2 * numbers > cells.len()
                || (numbers > 0 && separator_in(line).is_some() && text::finite(&cells[0]).is_ok()))
    };
    let above = &lines[..lines
        .iter()
        .take(MOST_TITLE_LINES)
        .take_while(|line| !is_data(line))
        .count()];
    let may_be_it = |line: &&str| filled_cells(line).len() > 1 && units_in(line, separator_in(line)).is_none();
    let names_a_time = |line: &&str| {
        let is_time = |cell: &Cow<str>| {
            TIME_NAMES.contains(
                &cell
                    .split(['[', '('])
                    .next()
                    .unwrap_or_default()
                    .trim()
                    .to_lowercase()
                    .as_str(),
            )
        };
        may_be_it(line) && filled_cells(line).iter().any(is_time)
    };
    // NumPy writes its header as a comment, so one counts if no other line does.
    let last = |test: &dyn Fn(&&str) -> bool| {
        let plain = above.iter().rposition(|line| !line.starts_with('#') && test(line));
        plain.or_else(|| above.iter().rposition(test))
    };
    let first_plain = lines.iter().position(|line| !line.starts_with('#'));
    last(&names_a_time)
        .or_else(|| last(&may_be_it))
        .or(first_plain)
        .unwrap_or(0)
}

/// The units in a row that has nothing else, as loggers write one below the names.
fn units_in(line: &str, separator: Option<u8>) -> Option<Vec<Option<Unit>>> {
    let unit_of = |cell: &Cow<str>| match cell.trim_matches(['[', ']', '(', ')']) {
        "" | "-" => Some(None),
        written => unit(written).ok().map(Some),
    };
    let units: Vec<Option<Unit>> = cells(line, separator).iter().map(unit_of).collect::<Option<_>>()?;
    // A lone dash is the usual way to say that a column has none.
    (line.contains('-') || units.iter().any(Option::is_some)).then_some(units)
}

/// With no other separator, runs of spaces part the cells.
fn cells(line: &str, separator: Option<u8>) -> Vec<Cow<'_, str>> {
    Splitter::new(separator).cells(line)
}

/// Cuts lines into cells. It takes longer to make than a thousand lines take to cut.
struct Splitter {
    separator: Option<u8>,
    quoted: csv_core::Reader,
}

impl Splitter {
    fn new(separator: Option<u8>) -> Self {
        let quoted = csv_core::ReaderBuilder::new()
            .delimiter(separator.unwrap_or(b' '))
            .build();
        Self { separator, quoted }
    }

    fn cells<'a>(&mut self, line: &'a str) -> Vec<Cow<'a, str>> {
        let mut cells = if line.contains('"') {
            self.quoted_cells(line)
        } else {
            line.split(char::from(self.separator.unwrap_or(b' ')))
                .map(|cell| cell.trim().into())
                .collect()
        };
        cells.retain(|cell| self.separator.is_some() || !cell.is_empty());
        cells
    }

    fn quoted_cells(&mut self, line: &str) -> Vec<Cow<'static, str>> {
        let mut text = vec![0; line.len() + 1];
        let mut ends = vec![0; line.len() + 1];
        self.quoted.reset();
        let (_, _, length, count) = self.quoted.read_record(line.as_bytes(), &mut text, &mut ends);
        // The end of the input ends the last cell.
        let (.., last) = self.quoted.read_record(&[], &mut text[length..], &mut ends[count..]);
        let starts = [0].into_iter().chain(ends.iter().copied());
        let cell = |(start, end): (usize, &usize)| {
            String::from_utf8_lossy(&text[start..*end])
                .trim()
                .trim_matches('"')
                .to_owned()
        };
        starts.zip(&ends[..count + last]).map(cell).map(Cow::Owned).collect()
    }
}

fn headings(line: &str, separator: Option<u8>) -> Result<Vec<Column>> {
    let mut columns: Vec<Column> = Vec::new();
    for heading in cells(line, separator) {
        ensure!(
            text::finite(&heading).is_err(),
            "the first row must name the columns, as in `time,shoulder,elbow`"
        );
        let bracketed = heading
            .strip_suffix([']', ')'])
            .and_then(|open| open.rsplit_once(['[', '(']));
        let (name, unit) = match bracketed {
            Some((name, written)) => (name.trim(), Some(unit(written)?)),
            None => (&*heading, None),
        };
        ensure!(
            name.is_empty() || columns.iter().all(|other| other.name != name),
            "duplicate column `{name}`"
        );
        ensure!(columns.len() < MOST_COLUMNS, LimitExceeded: "there are more than {MOST_COLUMNS} columns");
        columns.push(Column {
            name: name.to_owned(),
            unit,
            times: Vec::new(),
            values: Vec::new(),
            fault: None,
            dropped: None,
        });
    }
    ensure!(!columns.is_empty(), "the first row names no columns");
    Ok(columns)
}

fn unit(written: &str) -> Result<Unit> {
    Ok(match written.trim().to_lowercase().as_str() {
        "s" | "sec" | "seconds" => Unit::Time(1.0),
        "ms" => Unit::Time(1e-3),
        "ns" => Unit::Time(1e-9),
        "rad" | "radians" => Unit::Angle(1.0),
        "deg" | "degrees" | "°" => Unit::Angle(1f64.to_radians()),
        "m" => Unit::Length(1.0),
        "cm" => Unit::Length(0.01),
        "mm" => Unit::Length(0.001),
        "si" => Unit::Si,
        other => {
            return Err(Error::unknown(
                "unit",
                other,
                ["s", "ms", "ns", "rad", "deg", "m", "cm", "mm", "si"],
            ));
        }
    })
}

/// An empty cell leaves that joint with no key at that time.
fn add_row(
    cells: &[Cow<str>],
    time: usize,
    columns: &mut [Column],
    timeline: &mut Option<Timeline>,
    locate: impl Fn(Error) -> Error,
) -> Result<()> {
    if cells.iter().all(|cell| cell.is_empty()) {
        return Ok(());
    }
    let named = columns
        .iter()
        .rposition(|column| !column.name.is_empty())
        .unwrap_or(0)
        .max(time)
        + 1;
    let fits = cells.len() >= named && cells.iter().skip(columns.len()).all(|cell| cell.is_empty());
    ensure!(
        fits,
        "expected {} cells in this row, found {}",
        columns.len(),
        cells.len()
    );
    let number = |index: usize, name: &str| {
        // A word processor writes a true minus sign.
        let cell = &cells[index];
        let number = text::finite(cell).or_else(|_| text::finite(&cell.replace('\u{2212}', "-")));
        number.map_err(|error| error.within(format_args!("column `{name}`")))
    };
    let is_dropped = |index: usize, column: &mut Column| {
        let is_missing = text::is_no_reading(&cells[index]);
        if is_missing {
            let cause = format!(
                "column `{}`: `{:.40}` is no reading, so it is skipped",
                column.name, cells[index]
            );
            column.drop_reading(|| locate(Error::new(cause)));
        }
        is_missing
    };
    let written_time = match number(time, &columns[time].name) {
        Err(_) if is_dropped(time, &mut columns[time]) => return Ok(()),
        written => written?,
    };
    let seconds = match columns[time].unit {
        Some(Unit::Time(unit)) => written_time * unit,
        None | Some(Unit::Si) => written_time,
        Some(_) => bail!(
            "the time column `{}` has a unit that is not one of time",
            columns[time].name
        ),
    };
    let start = if seconds > EPOCH_SECONDS { seconds } else { 0.0 };
    let Timeline { start, last } = timeline.get_or_insert(Timeline { start, last: seconds });
    ensure!(seconds >= *last, "times must not go back, but {seconds} follows {last}");
    *last = seconds;
    for (index, column) in columns.iter_mut().enumerate() {
        if column.name.is_empty() || cells[index].is_empty() {
            continue;
        }
        match number(index, &column.name) {
            Ok(value) => {
                column.values.push(value);
                column.times.push(seconds - *start);
            }
            Err(_) if is_dropped(index, column) => {}
            Err(fault) if column.fault.is_none() => column.fault = Some(locate(fault)),
            Err(_) => {}
        }
    }
    Ok(())
}
