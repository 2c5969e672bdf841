//! MP4, by way of the `ffmpeg` program.

use std::io::{self, Read, Seek, Write};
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
    drop(input);
    let status = ffmpeg.wait()?;
    if status.success() {
        return sent;
    }
    let mut said = Vec::new();
    complaints.rewind()?;
    complaints.read_to_end(&mut said)?;
    let said = String::from_utf8_lossy(&said);
    Err(io::Error::other(format!(
        "`ffmpeg` failed ({status}): {:.400}",
        said.trim()
    )))
}
