//! The viewer with no window, as a web page or another toolkit hosts it.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use armillary::controls::{Action, Actions};
use armillary::input::{Key, MouseButton};
use armillary::live::LiveScene;
use armillary::scene::{Entry, FileSystem};
use armillary::viewer::{Embedded, Request, Viewer, ViewerEvent};

const WIDTH: usize = 640;
const HEIGHT: usize = 400;
const RED_BALL: &str = r##"Scene(nodes: [
    (name: "ball", mesh: Sphere(radius: 1), material: (shading: Unlit, color: "#ff0000")),
    (name: "eye", transform: [Translate(0, 0, 4)], camera: Perspective(fov_y: 50)),
])"##;

/// It has `ball.ron`, and nothing else.
struct OneFile;

impl FileSystem for OneFile {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let found = (path == Path::new("ball.ron")).then_some(Entry::File(RED_BALL.len() as u64));
        found.ok_or(io::ErrorKind::NotFound.into())
    }

    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(RED_BALL.as_bytes()))
    }
}

fn viewer() -> Embedded {
    let mut viewer = Viewer::live(LiveScene::new("ball.ron").with_files(Arc::new(OneFile))).embed();
    viewer.open("ball.ron").unwrap();
    viewer.resize(WIDTH as u32, HEIGHT as u32, 1.0).unwrap();
    viewer
}

/// Draws the few frames that an event takes to show, and returns the colour in the middle.
fn middle(viewer: &mut Embedded) -> [u8; 4] {
    viewer.draw().unwrap();
    viewer.draw().unwrap();
    viewer.draw().unwrap()[HEIGHT / 2 * WIDTH + WIDTH / 2]
}

fn press(viewer: &mut Embedded, key: Key, label: Option<char>) {
    viewer.handle(&ViewerEvent::KeyDown {
        key,
        label,
        is_repeat: false,
    });
    viewer.handle(&ViewerEvent::KeyUp(key));
    middle(viewer);
}

#[test]
fn a_text_or_a_file_that_does_not_load_changes_nothing() {
    let mut viewer = viewer();
    assert_eq!(middle(&mut viewer), [255, 0, 0, 255]);
    viewer.set_text(&RED_BALL.replace("#ff0000", "#00ff00")).unwrap();

    let error = viewer.set_text(&RED_BALL.replace("Sphere", "Spere")).unwrap_err();
    assert_eq!(
        (error.file(), error.position()),
        (Some(Path::new("ball.ron")), Some((2, 26)))
    );
    // This one is on the disk, which the viewer must not look at.
    assert!(viewer.open("assets/wagon.ron").is_err());
    assert_eq!(middle(&mut viewer), [0, 255, 0, 255]);
    assert!(viewer.text().unwrap().contains("#00ff00"));
    assert_eq!(viewer.take_requests(), []);
}

#[test]
fn the_host_is_given_each_edit_once_and_undo_goes_by_the_letter() {
    let mut viewer = viewer();
    middle(&mut viewer);
    viewer.handle(&ViewerEvent::PointerMoved(WIDTH as f64 / 2.0, HEIGHT as f64 / 2.0));
    viewer.handle(&ViewerEvent::MouseDown(MouseButton::Left));
    viewer.handle(&ViewerEvent::MouseUp(MouseButton::Left));
    middle(&mut viewer);
    press(&mut viewer, Key::Delete, None);
    let requests = viewer.take_requests();
    assert!(
        matches!(&requests[..], [Request::Keep(text)] if !text.contains("ball") && text.contains("eye")),
        "{requests:?}"
    );

    // A German keyboard has its Z where a US one has Y.
    viewer.handle(&ViewerEvent::Modifiers {
        shift: false,
        command: true,
    });
    viewer.handle(&ViewerEvent::KeyDown {
        key: Key::ControlLeft,
        label: None,
        is_repeat: false,
    });
    press(&mut viewer, Key::Y, Some('z'));
    assert_eq!(viewer.take_requests(), [Request::Keep(RED_BALL.to_owned())]);
}

#[test]
fn files_and_the_screen_are_left_to_the_host() {
    let mut viewer = viewer();
    let cases = [
        (Action::Open, Request::ChooseScene),
        (Action::Save, Request::Save),
        (Action::FullScreen, Request::ToggleFullScreen),
        (Action::Scene(1), Request::Open("workbench".into())),
    ];
    for (action, request) in cases {
        viewer.engine_mut().world_mut().resource_mut::<Actions>().send(action);
        middle(&mut viewer);
        assert_eq!(viewer.take_requests(), [request]);
    }
}

#[test]
fn a_size_or_a_pointer_that_makes_no_sense_does_no_harm() {
    let mut viewer = viewer();
    assert!(viewer.resize(0, 10, 1.0).is_err());
    assert!(viewer.resize(10, 10, f32::NAN).is_err());
    middle(&mut viewer);
    viewer.handle(&ViewerEvent::PointerMoved(f64::NAN, f64::INFINITY));
    viewer.handle(&ViewerEvent::Wheel(f64::NAN, f64::NAN));
    assert_eq!(middle(&mut viewer), [255, 0, 0, 255]);
    viewer.resize(1, 1, 3.0).unwrap();
    assert_eq!(viewer.draw().unwrap().len(), 1);
}
