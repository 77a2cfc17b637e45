//! Takes off compression and encoding, so that the parsers see bytes in which ASCII is ASCII.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::bufread::MultiGzDecoder;

use super::Options;

pub(super) type Source<'a> = Box<dyn Read + 'a>;

const CHUNK: usize = 1 << 16;
const GZIP: &[u8] = b"\x1f\x8b";
/// How files start that have to be converted first.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it or save it as CSV"),
    (b"BZh91AY", "compressed with bzip2; unpack it, or pipe it through bzcat"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it, or pipe it through xzcat"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or pipe it through zstdcat"),
    (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32; save it as UTF-8"),
    (GZIP, "gzipped twice; unpack it once"),
];

pub(super) fn open<'a>(
    mut input: Source<'a>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Source<'a>, String> {
    let asked = options.encoding.as_deref().map(look_up).transpose()?;
    let mut head = read_head(&mut input)?;
    if head.starts_with(GZIP) {
        let packed = BufReader::with_capacity(CHUNK, Cursor::new(head).chain(input));
        input = Box::new(Gunzip(MultiGzDecoder::new(packed)));
        head = read_head(&mut input)?;
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(format!("the file is {what}"));
    }
    let marked = Encoding::for_bom(&head).map(|(encoding, length)| {
        head.drain(..length);
        encoding
    });
    let encoding = marked.or(asked).or_else(|| {
        let guess = unmarked_utf16(&head)?;
        notes.push(format!("the file was read as {}; --encoding overrides that", guess.name()));
        Some(guess)
    });
    let input = Cursor::new(head).chain(input);
    Ok(match encoding {
        // Unless UTF-8 was asked for, `ids` deals with bytes that are not.
        Some(encoding) if encoding != UTF_8 || asked.is_some() => Box::new(Transcode {
            input: BufReader::with_capacity(CHUNK, input),
            decoder: encoding.new_decoder_without_bom_handling(),
            decoded: Cursor::default(),
            state: DecoderResult::InputEmpty,
            ended: false,
        }),
        _ => Box::new(input),
    })
}

fn look_up(label: &str) -> Result<&'static Encoding, String> {
    // Windows' names for these are not among the labels of the Encoding Standard.
    let standard = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        format!(
            "there is no encoding {label:?}; try utf-8, utf-16le, windows-1251, gbk or shift_jis"
        )
    })
}

fn read_head(input: &mut Source) -> Result<Vec<u8>, String> {
    let mut head = Vec::new();
    input.take(64).read_to_end(&mut head).map_err(|error| error.to_string())?;
    Ok(head)
}

/// ASCII in UTF-16 has a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = head.as_chunks::<2>();
    let mostly = |low: usize| {
        2 * pairs.iter().filter(|pair| pair[low] != 0 && pair[1 - low] == 0).count() > pairs.len()
    };
    [(0, UTF_16LE), (1, UTF_16BE)].into_iter().find(|&(low, _)| mostly(low)).map(|(_, it)| it)
}

/// Says that it is the gzip layer that failed.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| {
            io::Error::new(error.kind(), format!("the gzip data is truncated or damaged: {error}"))
        })
    }
}

/// Decodes to UTF-8. Bad bytes are an error, since replacing them could make two ids one.
struct Transcode<R> {
    input: R,
    decoder: Decoder,
    decoded: Cursor<Vec<u8>>,
    state: DecoderResult,
    ended: bool,
}

impl<R: BufRead> Read for Transcode<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            if let DecoderResult::Malformed(..) = self.state {
                let name = self.decoder.encoding().name();
                let cause = format!("the text is not valid {name}, or stops inside a character");
                return Err(io::Error::new(ErrorKind::InvalidData, cause));
            }
            if self.ended {
                break;
            }
            let raw = self.input.fill_buf()?;
            self.ended = raw.is_empty();
            let decoded = self.decoded.get_mut();
            decoded.resize(CHUNK, 0);
            let (state, read, written) =
                self.decoder.decode_to_utf8_without_replacement(raw, decoded, self.ended);
            decoded.truncate(written);
            self.decoded.set_position(0);
            self.input.consume(read);
            self.state = state;
        }
        self.decoded.read(out)
    }
}
