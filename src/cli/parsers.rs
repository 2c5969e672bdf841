//! Readers for the values of flags.

use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

type Parsed<T> = Result<T, String>;

/// One of several values, each with its name.
pub(super) fn choice<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(&str, T)> = choices.into_iter().collect();
    let names = PossibleValuesParser::new(choices.iter().map(|(name, _)| *name));
    names.try_map(move |word: String| {
        let chosen = choices.iter().find(|(name, _)| *name == word);
        chosen.map(|(_, value)| *value).ok_or("not a choice")
    })
}

pub(super) fn finite(text: &str) -> Parsed<f64> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err(format!("`{text}` is not a finite number")),
    }
}

pub(super) fn positive(text: &str) -> Parsed<f64> {
    let number = finite(text)?;
    if number > 0.0 {
        Ok(number)
    } else {
        Err("it must be above 0".to_owned())
    }
}

pub(super) fn stage(text: &str) -> Parsed<f64> {
    let stage = finite(text)?;
    if (0.0..=3.0).contains(&stage) {
        Ok(stage)
    } else {
        Err("it must be from 0 to 3".to_owned())
    }
}

pub(super) fn numbers<const N: usize>(text: &str) -> Parsed<[f64; N]> {
    let found = text.split(',').map(finite).collect::<Parsed<Vec<f64>>>()?;
    found
        .try_into()
        .map_err(|_| format!("expected {N} numbers with commas between them"))
}

pub(super) fn size(text: &str) -> Parsed<[u32; 2]> {
    let side = |side: &str| side.trim().parse().ok().filter(|side| *side > 0);
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or("expected a width and a height above 0, as in 640x480".to_owned())
}

/// `A..B` stops before B, and `A..=B` after it.
pub(super) fn frames(text: &str) -> Parsed<Range<u64>> {
    let range = text.split_once("..").and_then(|(first, end)| {
        let (last, beyond) = end.strip_prefix('=').map_or((end, 0), |last| (last, 1));
        Some(first.parse::<u32>().ok()?.into()..u64::from(last.parse::<u32>().ok()?) + beyond)
    });
    range
        .filter(|range| !range.is_empty())
        .ok_or("expected at least one frame, as in 0..100 or 0..=99".to_owned())
}

pub(super) fn package(text: &str) -> Parsed<(String, PathBuf)> {
    text.split_once('=')
        .map(|(name, folder)| (name.to_owned(), folder.into()))
        .ok_or("expected NAME=DIR".to_owned())
}

pub(super) fn point(text: &str) -> Parsed<(String, [f64; 3])> {
    let (node, coordinates) = text.rsplit_once(':').ok_or("expected NODE:x,y,z")?;
    Ok((node.to_owned(), numbers(coordinates)?))
}

#[derive(Clone, Debug)]
pub(super) struct JointSetting {
    pub name: String,
    pub value: f64,
    pub is_si: bool,
}

pub(super) fn joint(text: &str) -> Parsed<JointSetting> {
    let (name, value) = text
        .rsplit_once('=')
        .ok_or("expected NAME=VALUE, as in elbow=30 or elbow=0.52si")?;
    Ok(JointSetting {
        name: name.to_owned(),
        value: finite(value.strip_suffix("si").unwrap_or(value))?,
        is_si: value.ends_with("si"),
    })
}

/// An argument of a xacro file, as ROS writes it. Its value may be empty.
pub(super) fn argument(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once(":=").filter(|(name, _)| !name.is_empty());
    let (name, value) = parts.ok_or("expected a xacro argument, as in ur_type:=ur5e")?;
    Ok((name.to_owned(), value.to_owned()))
}
