//! KTX2 pictures.

use basisu::{DecodeFlags, TargetFormat, Transcoder};

use super::{FREE_PIXELS, Picture, check_size, room_for_pixels};
use crate::error::{Error, Result, bail, ensure};

/// The largest level of a Basis Universal texture, which is what glTF keeps in KTX2.
pub(super) fn decode(file: &[u8]) -> Result<Picture> {
    let unreadable = |cause| {
        Error::new(format_args!(
            "not a readable KTX2 picture in Basis Universal's ETC1S or UASTC: {cause:?}"
        ))
    };
    let (width, height) = checked_size(file)?;
    // Its blocks take a byte for each pixel.
    let _room = room_for_pixels(width, height, (width * height) as usize)?;
    let transcoder = Transcoder::new(file).map_err(unreadable)?;
    let bytes = transcoder
        .transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE)
        .map_err(unreadable)?;
    ensure!(
        bytes.len() as u64 == 4 * u64::from(width * height),
        "its pixels do not fill {width}x{height}"
    );
    Ok(Picture::from_bytes(width, height, bytes))
}

/// The decoder takes memory on the header's word, so that is checked first.
pub(super) fn checked_size(file: &[u8]) -> Result<(u32, u32)> {
    const WIDTH_AT: usize = 20;
    const HEIGHT_AT: usize = 24;
    const LAYERS_AT: usize = 32;
    const FACES_AT: usize = 36;
    /// The length of the largest level, once Zstandard has unpacked it.
    const UNPACKED_LENGTH_AT: usize = 96;
    /// Pixels are kept in whole squares of this many a side, and never in more bytes than as RGBA.
    const BLOCK_SIDE: u32 = 4;

    let Some(unpacked) = file.get(UNPACKED_LENGTH_AT..).and_then(<[u8]>::first_chunk) else {
        bail!("its KTX2 header is truncated")
    };
    let word = |at: usize| u32::from_le_bytes(bytemuck::pod_read_unaligned(&file[at..at + size_of::<u32>()]));
    let (width, height) = (word(WIDTH_AT), word(HEIGHT_AT));
    check_size(file, width, height, FREE_PIXELS)?;
    ensure!(word(LAYERS_AT) <= 1 && word(FACES_AT) == 1, Unsupported: "a KTX2 array or cube map is not read");
    let most_bytes = 4 * u64::from(width.next_multiple_of(BLOCK_SIDE) * height.next_multiple_of(BLOCK_SIDE));
    let unpacked = u64::from_le_bytes(*unpacked);
    ensure!(
        unpacked <= most_bytes,
        "its KTX2 header claims {unpacked} bytes for {width}x{height} pixels"
    );
    Ok((width, height))
}
