//! An X server with one program's window on it, which a test works as a person would.

use std::cell::Cell;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::pads::Pads;
use crate::support::*;

pub const WIDTH: usize = 1000;
pub const HEIGHT: usize = 600;

/// A column and a row of the window.
pub type Place = (usize, usize);

/// The file in which the program lists its widgets.
pub const WIDGET_LIST: &str = "widgets.json";

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];

/// A process that does not outlive its test.
pub struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the process has ended by itself.
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Desktop {
    program: Process,
    _server: Process,
    display: String,
    pub window: String,
    pub pads: Pads,
    pub folder: Folder,
    /// Where and when the picture was last clicked.
    pub last_click: Cell<Option<(Place, Instant)>>,
}

pub fn has_tools() -> bool {
    // The made-up pads and the measure of CPU time are Linux's own.
    cfg!(target_os = "linux")
        && ["Xvfb", "xdotool", "setxkbmap", "openbox", "cc"]
            .iter()
            .all(|tool| Command::new(tool).arg("-help").output().is_ok())
}

/// Returns the server and the name of its display. It keeps its screen in a file in the folder.
fn start_server(folder: &Folder) -> (Process, String) {
    let mut command = Command::new("Xvfb");
    command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
    command.args(["-screen", "0", &format!("{WIDTH}x{HEIGHT}x24")]);
    command.arg("-fbdir").arg(folder.path(""));
    let mut server = Process(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let mut number = String::new();
    BufReader::new(server.0.stdout.take().unwrap())
        .read_line(&mut number)
        .unwrap();
    (server, format!(":{}", number.trim()))
}

impl Desktop {
    /// Starts a program, and waits for a window with `title` in its name.
    pub fn start(folder: Folder, mut program: Command, title: &str) -> Self {
        let (server, display) = start_server(&folder);
        let pads = Pads::plug_into(&mut program, &folder);
        program.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY");
        program.env("ARMILLARY_WIDGET_LIST", folder.path(WIDGET_LIST));
        program
            .stdout(Stdio::null())
            .stderr(std::fs::File::create(folder.path("errors.txt")).unwrap());
        let program = Process(program.spawn().unwrap());

        let mut desktop = Self {
            program,
            _server: server,
            display,
            window: String::new(),
            pads,
            folder,
            last_click: Cell::new(None),
        };
        wait_until("the window", || {
            assert!(desktop.program.0.try_wait().unwrap().is_none(), "{}", desktop.errors());
            desktop.window = desktop.xdotool(&format!("search --onlyvisible --name {title}"));
            !desktop.window.is_empty()
        });
        desktop.xdotool(&format!("windowfocus --sync {}", desktop.window));
        desktop
    }

    /// Starts the `armillary` command on a file of the folder.
    pub fn command(folder: Folder, scene: &str, flags: &str) -> Self {
        let mut command = folder.command(&format!("{scene} --size {WIDTH}x{HEIGHT} {flags}"));
        command.env("WINIT_X11_SCALE_FACTOR", "1");
        let desktop = Self::start(folder, command, scene);
        desktop.catch_up();
        desktop
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool")
            .args(arguments.split_whitespace())
            .env("DISPLAY", &self.display)
            .output()
            .unwrap();
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// Only with one can a window fill the screen.
    pub fn start_window_manager(&self) -> Process {
        let mut command = self.folder.command_of("openbox");
        let manager = Process(
            command
                .env("DISPLAY", &self.display)
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        wait_until("the window manager", || {
            self.xdotool(&format!("windowactivate {} getactivewindow", self.window)) == self.window
        });
        manager
    }

    pub fn set_keyboard_layout(&self, layout: &str) {
        // xdotool's keyboard takes the server's layout only once it has been used.
        self.xdotool("key Shift_L");
        let status = Command::new("setxkbmap")
            .args(["-display", &self.display, layout])
            .status();
        assert!(status.unwrap().success());
        self.catch_up();
    }

    /// Holds the program still meanwhile, so that it gets all of these events at once.
    pub fn within_one_frame(&self, arguments: &str) {
        self.signal("STOP");
        self.xdotool(arguments);
        self.signal("CONT");
    }

    fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.program.0.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    /// What the program has written to standard error.
    pub fn errors(&self) -> String {
        String::from_utf8_lossy(&self.folder.read("errors.txt")).into_owned()
    }

    /// The server's file ends with the pixels, as blue, green, red and a spare byte.
    pub fn color_at(&self, (x, y): (usize, usize)) -> [u8; 3] {
        let mut screen = std::fs::File::open(self.folder.path("Xvfb_screen0")).unwrap();
        let mut pixel = [0; 4];
        let pixels_from_end = WIDTH * HEIGHT - y * WIDTH - x;
        screen.seek(SeekFrom::End(-4 * pixels_from_end as i64)).unwrap();
        screen.read_exact(&mut pixel).unwrap();
        [pixel[2], pixel[1], pixel[0]]
    }

    #[track_caller]
    pub fn shows(&self, color: [u8; 3], at: (usize, usize)) {
        wait_until(&format!("{color:?} at {at:?}"), || self.color_at(at) == color);
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.window))
    }

    #[track_caller]
    pub fn is_titled(&self, title: &str) {
        let found = wait_for(|| (self.title() == format!("{title} - Armillary")).then_some(()));
        assert!(found.is_some(), "`{}` is not `{title}`", self.title());
    }

    #[track_caller]
    pub fn ends(&mut self) -> ExitStatus {
        wait_until("the program to end", || self.program.0.try_wait().unwrap().is_some());
        self.program.0.wait().unwrap()
    }

    /// Clock ticks of user and system time, which are the 14th and 15th fields of `stat`.
    fn cpu_ticks(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.program.0.id())).unwrap();
        status
            .split(' ')
            .skip(13)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }

    #[track_caller]
    pub fn comes_to_rest(&self) {
        wait_until("the program to use no CPU", || {
            let before = self.cpu_ticks();
            std::thread::sleep(Duration::from_millis(700));
            self.cpu_ticks() == before
        });
    }
}
