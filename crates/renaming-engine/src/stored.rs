//! Opens the versioned JSON files that users keep.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark.
pub(crate) fn decode<'a>(bytes: &'a [u8], what: &str) -> Result<Cow<'a, str>, Error> {
    let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
    if malformed || text.contains('\0') {
        let why = "it is not text in UTF-8, or in UTF-16 with a byte-order mark";
        return Err(Error::Input(format!("this is no {what} file: {why}")));
    }
    Ok(text)
}

/// Checks the version first, so that a newer file is reported as newer and not as damaged.
pub(crate) fn from_json<T: DeserializeOwned>(
    text: &str,
    what: &str,
    newest: u32,
) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Header {
        format_version: u64,
    }

    let text = text.trim_start_matches('\u{feff}');
    let damaged =
        |cause| Error::Input(format!("this is no {what} file, or it is damaged: {cause}"));
    let Header { format_version } = serde_json::from_str(text).map_err(damaged)?;
    if !(1..=newest.into()).contains(&format_version) {
        return Err(Error::Input(format!(
            "this {what} file has format version {format_version}, and this release reads up to \
             version {newest}; open it with a newer renaming-lab"
        )));
    }
    serde_json::from_str(text).map_err(damaged)
}
