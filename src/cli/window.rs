//! `armillary SCENE`: the window, or a picture where there can be none.

use std::path::PathBuf;

use armillary::{Engine, Error, ErrorKind, Result, export, limits};
use clap::Args;

use super::report::{print, say};
use super::shared::Shared;

/// Without the physics, nothing on the workbench would move.
const FIRST_SCENE: &str = if cfg!(feature = "physics") {
    "workbench"
} else {
    "robot-arm"
};

#[derive(Args)]
pub(super) struct Window {
    /// A file, or the name of a built-in scene
    #[arg(default_value = FIRST_SCENE)]
    scene: PathBuf,
    /// Start with the inspector open
    #[cfg(feature = "window")]
    #[arg(long)]
    inspector: bool,
    /// How frames reach the screen: through a GPU surface with pixels, or straight to the window system with softbuffer
    #[cfg(feature = "window")]
    #[arg(long, default_value = "auto", value_parser = super::parsers::choice(viewer::PRESENTERS))]
    presenter: armillary::viewer::Presenter,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(command: Window) -> Result<()> {
    command.shared.loading.start_threads()?;
    #[cfg(feature = "window")]
    let outcome = viewer::show(&command);
    #[cfg(not(feature = "window"))]
    let outcome = Err(Error::new("this build has no window").with_kind(ErrorKind::NoDisplay));
    match outcome {
        Err(why) if why.kind() == ErrorKind::NoDisplay => draw_instead(&command, &why),
        other => other,
    }
}

fn draw_instead(command: &Window, why: &Error) -> Result<()> {
    let mut engine = Engine::from_scene(&command.shared.load_to_fit(&command.scene, limits::IMAGE_SIDE)?);
    engine.welcome();
    let mut engine = command.shared.ready(engine, &command.scene, limits::IMAGE_SIDE)?;
    let path = export::unused_picture_name(&command.scene);
    engine.render().save(&path)?;
    say("note", format_args!("{why}, so the scene was drawn to a file"));
    let whole = std::path::absolute(&path).unwrap_or(path);
    print(|out| {
        writeln!(
            out,
            "Wrote {}",
            armillary::notation::printable(&whole.to_string_lossy())
        )
    })
}

#[cfg(feature = "window")]
mod viewer {
    use armillary::Result;
    use armillary::camera::ImageSize;
    use armillary::live::LiveScene;
    use armillary::viewer::{Message, Presenter, Viewer};

    use super::super::report::{complain, print, say};
    use super::Window;

    pub(super) const PRESENTERS: [(&str, Presenter); 3] = [
        ("auto", Presenter::Auto),
        ("pixels", Presenter::Pixels),
        ("softbuffer", Presenter::Softbuffer),
    ];

    pub(super) fn show(command: &Window) -> Result<()> {
        let mut shared = command.shared.clone();
        let usual = ImageSize::default();
        let [width, height] = *shared.size.get_or_insert([usual.width, usual.height]);

        let mut scene = LiveScene::new(&command.scene).with_options(shared.loading.options(&shared.arguments));
        if let Some(trajectory) = &shared.trajectory {
            scene = scene.also_watching(trajectory);
        }
        let first_scene = command.scene.clone();
        let scene = scene.with_setup(move |engine, path| {
            // Another scene does not have the joints and cameras that the flags name.
            let flags = (path == first_scene).then_some(&shared);
            engine.welcome();
            flags.map_or(Ok(()), |flags| flags.apply(engine))?;
            // Last, so that the ground is under the pose that the flags give.
            if is_a_model(path) {
                engine.set_up_studio();
            }
            Ok(())
        });
        let mut viewer = Viewer::live(scene)
            .with_size(width, height)
            .with_presenter(command.presenter);
        if let Some(folders) = directories::ProjectDirs::from("", "", "armillary") {
            let state = folders.state_dir().unwrap_or(folders.data_local_dir());
            viewer = viewer.with_recent_files(state.join("recent-files.txt"));
        }
        viewer.with_inspector(command.inspector).on_message(pass_on).run()?;
        Ok(())
    }

    /// Whether it is a file that says nothing of its surroundings. A built-in scene's name has no extension.
    fn is_a_model(path: &std::path::Path) -> bool {
        path.extension()
            .is_some_and(|extension| !extension.eq_ignore_ascii_case("ron"))
    }

    fn pass_on(message: Message) {
        match message {
            Message::Note(note) => say("note", note),
            Message::Warning(problem) => complain("warning", &problem),
            Message::Error(error) => complain("error", &error),
            Message::Copied(text) => {
                let _nobody_is_reading = print(|out| writeln!(out, "{text}"));
            }
            #[allow(unreachable_patterns, reason = "from another crate, there may be more")]
            _ => {}
        }
    }
}
