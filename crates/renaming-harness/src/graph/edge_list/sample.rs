//! The first rows of an edge list, and the delimiter that makes most sense of them.

use super::super::{Options, ids::tidy, lines::Lines, numbers};
use super::record::{Kind, Record};

/// In order of preference. Names and decimals hold the later ones more often than the earlier.
pub(super) const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
const ROWS: usize = 200;

pub(super) struct Row {
    pub(super) line: u64,
    pub(super) fields: Vec<String>,
    /// Whether a blank row follows, as it does a title.
    pub(super) set_apart: bool,
}

impl Row {
    pub(super) fn field(&self, at: usize) -> &str {
        self.fields.get(at).map_or("", String::as_str)
    }

    pub(super) fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    pub(super) fn has_id_number(&self, at: usize) -> bool {
        let field = self.field(at).as_bytes();
        numbers::is_integer(field) || numbers::whole(field).is_some()
    }

    pub(super) fn has_weight(&self, at: usize) -> bool {
        self.field(at).replace(',', ".").parse::<f64>().is_ok()
    }
}

pub(super) struct Sample {
    pub(super) delimiter: u8,
    pub(super) rows: Vec<Row>,
}

impl Sample {
    /// `stated` is a delimiter that the user or the file has named.
    pub(super) fn take(
        lines: &mut Lines,
        stated: Option<u8>,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Self {
        if let Some(delimiter) = stated {
            return Self::split(lines, delimiter, options);
        }
        let mut samples = DELIMITERS.map(|delimiter| Self::split(lines, delimiter, options));
        samples.sort_by_cached_key(|sample| std::cmp::Reverse(sample.merit()));
        let [best, second, ..] = samples;
        if best.merit() == second.merit() && best.merit().1 {
            let [best, second] = [&best, &second].map(|sample| char::from(sample.delimiter));
            notes.push(format!(
                "fields were split at {best:?}, though {second:?} would do too; --delimiter chooses"
            ));
        }
        best
    }

    fn split(lines: &mut Lines, delimiter: u8, options: &Options) -> Self {
        let (mut first, _) = lines.peek();
        let (mut record, mut rows) = (Record::default(), Vec::<Row>::new());
        // An error ends the sample. It comes again, if this delimiter is chosen, when the row is read.
        while rows.len() < ROWS
            && let Ok(Some(kind)) = record.read(&mut first, delimiter, options.comments)
        {
            match (kind, rows.last_mut()) {
                (Kind::Fields, _) => {
                    let fields = record.fields().map(|field| tidy(field).into_owned()).collect();
                    rows.push(Row { line: record.line, fields, set_apart: false });
                }
                (Kind::Blank, Some(row)) => row.set_apart = true,
                _ => {}
            }
        }
        Self { delimiter, rows }
    }

    fn count(&self, test: impl Fn(&Row) -> bool) -> usize {
        self.rows.iter().filter(|row| test(row)).count()
    }

    /// The number of fields that most rows have. Titles come first, so a tie goes to the later rows.
    pub(super) fn width(&self) -> usize {
        let widths = self.rows.iter().map(|row| row.fields.len());
        widths.max_by_key(|&width| self.count(|row| row.fields.len() == width)).unwrap_or(0)
    }

    /// What speaks for this delimiter, the weightiest first: rows that start with two numbers, a mark
    /// other than a space in most rows, and rows of one width.
    fn merit(&self) -> (usize, bool, usize) {
        let (rows, width) = (self.rows.len(), self.width());
        let starts_well = |row: &Row| !row.field(0).is_empty() && !row.field(1).is_empty();
        // Tabs that indent or align leave an empty field in every row.
        if width < 2 || (self.delimiter == b'\t' && self.count(starts_well) == 0) {
            return (0, false, usize::from(self.delimiter == b' '));
        }
        let numeric = self.count(|row| {
            row.fields.len() >= 2
                && (0..2).all(|at| row.has_id_number(at) || row.field(at).is_empty())
        });
        let numeric = if 4 * numeric > rows { numeric } else { 0 };
        let marked = numeric == 0 && self.delimiter != b' ';
        (numeric, marked, 1 + self.count(|row| row.fields.len() == width))
    }
}
