//! MP4, by way of the `ffmpeg` program.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::Frames;

const NO_FFMPEG: &str =
    "an .mp4 needs the program `ffmpeg`, which is not on the PATH; install it, or write a .gif or an .apng";

/// What every player takes: even sides, 4:2:0, and HD video's colours, which are sRGB's.
const FOR_ANY_PLAYER: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -pix_fmt yuv420p \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -crf 18 -movflags +faststart -f mp4";

pub(super) fn write(path: &Path, frames: &mut Frames) -> io::Result<()> {
    let [width, height] = frames.size;
    // A pipe that nobody reads would fill up, and stop it.
    let mut complaints = tempfile::tempfile()?;
    let mut ffmpeg = Command::new("ffmpeg")
        .args("-loglevel error -y -f rawvideo -pixel_format rgba".split(' '))
        .args(["-video_size", &format!("{width}x{height}")])
        .args(["-framerate", &frames.per_second.to_string(), "-i", "-"])
        .args(FOR_ANY_PLAYER.split_whitespace())
        .arg(path)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(complaints.try_clone()?)
        .spawn()
        .map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => io::Error::other(NO_FFMPEG),
            _ => io::Error::other(format!("`ffmpeg` would not start: {cause}")),
        })?;

    let mut input = ffmpeg.stdin.take().expect("it was asked for");
    let sent = (0..frames.count).try_for_each(|number| input.write_all(frames.pixels(number)?.as_flattened()));
    #[cfg_attr(
        target_family = "wasm",
        expect(clippy::drop_non_drop, reason = "a browser has no pipes")
    )]
    drop(input);
    let status = ffmpeg.wait()?;
    let mut said = Vec::new();
    complaints.rewind()?;
    complaints.read_to_end(&mut said)?;
    let said = String::from_utf8_lossy(&said);
    if !status.success() {
        return Err(io::Error::other(format!(
            "`ffmpeg` failed ({status}): {:.400}",
            said.trim()
        )));
    }
    sent?;
    // It reports success even if the disk fills up while it writes its last bytes.
    if path.is_file() && !is_whole(&mut File::open(path)?)? {
        return Err(io::Error::other(format!(
            "`ffmpeg` left it unfinished; is the disk full? {:.400}",
            said.trim()
        )));
    }
    Ok(())
}

/// Whether its boxes fill it exactly, with the index before the frames. Moving the index there is ffmpeg's last step.
fn is_whole(file: &mut File) -> io::Result<bool> {
    /// A box starts with its length and its name. A length of 1 stands for a longer one that follows those.
    const HEADER: u64 = 8;
    let end = file.metadata()?.len();
    let mut names = Vec::new();
    let mut at = 0;
    while at < end {
        let mut header = Vec::new();
        file.seek(SeekFrom::Start(at))?;
        Read::take(&*file, 2 * HEADER).read_to_end(&mut header)?;
        let (length, name) = match *header.as_chunks::<4>().0 {
            [[0, 0, 0, 1], name, high, low] => (u64::from_be_bytes(bytemuck::cast([high, low])), name),
            [length, name, ..] => (u32::from_be_bytes(length).into(), name),
            _ => return Ok(false),
        };
        if !(HEADER..=end - at).contains(&length) {
            return Ok(false);
        }
        names.push(name);
        at += length;
    }
    Ok(names.contains(b"moov") && names.last() == Some(b"mdat"))
}
