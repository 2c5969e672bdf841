//! Follows each page of the manual as a reader would: saves the files that it says to, and types its commands.
//!
//! The Rust in the manual runs as doctests, and the Python in `python/tests/`.

use std::process::Command;

use crate::support::*;

/// The README's commands that install or build. `scripts/test-installs` and `.ci/run` run those.
const BUILDERS: [&str; 3] = ["cargo ", "pip ", "python "];

/// Each block's language and text, after the prose that leads up to it.
fn blocks(page: &str) -> Vec<(&str, &str, &str)> {
    let parts: Vec<&str> = page.split("```").collect();
    let pairs = parts.as_chunks().0.iter().map(|[prose, block]| {
        let (language, text) = block.split_once('\n').unwrap();
        (*prose, language, text)
    });
    pairs.collect()
}

/// Returns how many commands it ran.
fn follow(page: &str) -> usize {
    let text = std::fs::read_to_string(project_file(page)).unwrap();
    let folder = Folder::new();
    let mut count = 0;
    for (prose, language, block) in blocks(&text) {
        if let Some((_, rest)) = prose.replace('\n', " ").rsplit_once("Save this as `") {
            folder.write(rest.split('`').next().unwrap(), block);
        }
        if language != "sh" {
            continue;
        }
        for line in block.replace("|\n", "|").lines() {
            let program = line.split(' ').next().unwrap();
            if program.contains('/') {
                assert!(project_file(program).is_file(), "{page}: {line}");
            } else if !BUILDERS.iter().any(|builder| line.starts_with(builder)) {
                count += usize::from(type_in(&folder, page, line));
            }
        }
    }
    count
}

/// Returns false if it needs ffmpeg, and that is missing.
fn type_in(folder: &Folder, page: &str, line: &str) -> bool {
    let needs_ffmpeg = line.contains("ffmpeg") || line.contains(".mp4");
    if needs_ffmpeg && Command::new("ffmpeg").arg("-version").output().is_err() {
        eprintln!("skipped, as ffmpeg is missing: {line}");
        return false;
    }
    let path = format!(
        "{}:{}",
        binary().parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = folder.command_of("bash");
    let output = shell
        .args(["-o", "pipefail", "-c", line])
        .env("PATH", path)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !errors.contains("warning"),
        "{page}: {line}\n{errors}"
    );
    let words: Vec<&str> = line.split_whitespace().collect();
    for pair in words.windows(2).filter(|pair| ["-o", ">"].contains(&pair[0])) {
        let is_one_file = pair[1] != "-" && !pair[1].contains('%');
        assert!(!is_one_file || !folder.read(pair[1]).is_empty(), "{page}: {line}");
    }
    true
}

fn pages() -> Vec<String> {
    let names = std::fs::read_dir(project_file("docs")).unwrap();
    let names = names.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    names
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".to_owned()])
        .collect()
}

#[test]
fn the_manuals_commands_run() {
    let count: usize = pages().iter().map(|page| follow(page)).sum();
    assert!(count >= 25, "only {count} commands were found");
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for page in pages() {
        let path = project_file(&page);
        let text = std::fs::read_to_string(&path).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            assert!(target.exists(), "{page}: {link}");
            if !heading.is_empty() {
                let target = std::fs::read_to_string(target).unwrap();
                assert!(
                    target.lines().any(|line| anchor_of(line).as_deref() == Some(heading)),
                    "{page}: {link}"
                );
            }
        }
    }
}

/// As GitHub makes it of a heading.
fn anchor_of(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches(['#', ' ']).to_lowercase();
    let kept = title
        .chars()
        .filter(|letter| letter.is_alphanumeric() || " -".contains(*letter));
    Some(kept.collect::<String>().replace(' ', "-"))
}
