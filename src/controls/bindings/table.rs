//! The controls in words.

/// One row of the table of controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The heading that it stands under.
    pub group: &'static str,
    /// What it does.
    pub does: &'static str,
    /// How to do it with the keyboard and the mouse.
    pub keys: &'static str,
    /// How to do it with a pad. It is empty if that cannot be done.
    pub pad: &'static str,
}

const fn row(group: &'static str, does: &'static str, keys: &'static str, pad: &'static str) -> Binding {
    Binding { group, does, keys, pad }
}

const MOUSE: &str = "Mouse";
const FLYING: &str = "Flying";
const VIEWS: &str = "Views";
const TIME: &str = "Time";
const POSING: &str = "Posing";
const BUILDING: &str = "Building";
const WORKBENCH: &str = "Workbench";
const WINDOW: &str = "Window";

/// The table of controls, as the window's help and `docs/controls.md` show it.
pub const BINDINGS: &[Binding] = &[
    row(MOUSE, "Orbit", "Drag", ""),
    row(MOUSE, "Zoom", "Wheel", ""),
    row(MOUSE, "Pan", "Right or middle drag", ""),
    row(MOUSE, "Focus", "Double click", ""),
    row(MOUSE, "Select; go to it", "Click; G", ""),
    row(FLYING, "Fly", "W A S D; Shift to hurry", "Left stick"),
    row(FLYING, "Down, up", "Q, E", "Triggers"),
    row(FLYING, "Look", "Arrows", "Right stick"),
    row(FLYING, "Flying speed", "- and =", "Select + D-pad down, up"),
    row(FLYING, "Fly or orbit", "O", "North (Y)"),
    row(VIEWS, "Frame all", "F", "Click the right stick"),
    row(VIEWS, "Next side view", "J", "Select + click it"),
    row(VIEWS, "Next camera", "C", "West (X)"),
    row(VIEWS, "Next projection", "V", "Select + West (X)"),
    row(VIEWS, "Fly to the next body", "B", "Bumpers, in space"),
    row(TIME, "Pause", "Space", "South (A)"),
    row(TIME, "Slower, faster", ", and .", "D-pad left, right"),
    row(TIME, "Reverse", "R", "East (B)"),
    row(TIME, "Back to the start", "Backspace", "Select + East (B)"),
    row(TIME, "Next clip", "K", "Select + bumpers"),
    row(TIME, "Daylight", "L", "Select + North (Y)"),
    row(POSING, "Move a link", "Select it, and drag it", ""),
    row(POSING, "Choose a joint", "[ and ], or 1 to 9", "Bumpers"),
    row(POSING, "Drive it", "Z, X", "D-pad down, up"),
    row(
        POSING,
        "Reach for a target",
        "T, then drag or fly",
        "Click the left stick",
    ),
    row(POSING, "Let the joints move", "M", "Select + South (A)"),
    row(POSING, "Undo, redo", "Ctrl+Z, Ctrl+Y", "Select + D-pad left, right"),
    row(BUILDING, "Add, and more", "Right click", ""),
    row(BUILDING, "Delete; duplicate", "Delete; Ctrl+D", ""),
    row(BUILDING, "Rename; reparent", "F2; Ctrl+P", ""),
    row(BUILDING, "Other handles; snap", "F3; F4", ""),
    row(WORKBENCH, "Move a block", "Click it, then a place", ""),
    row(WORKBENCH, "Gripper", "Enter", "East (B)"),
    row(WORKBENCH, "Add a waypoint", "U", "Select + North (Y)"),
    row(WORKBENCH, "Play them; clear them", "Y; Shift+U", "Select + bumpers"),
    row(WINDOW, "Next scene", "N", "Start"),
    row(WINDOW, "New, open, save", "Ctrl+N, Ctrl+O, Ctrl+S", ""),
    row(WINDOW, "Work the menus", "", "Select + click the left stick"),
    row(WINDOW, "Full screen", "F11", ""),
    row(WINDOW, "Inspector", "I", ""),
    row(WINDOW, "Screenshot", "P", "Select + Start"),
    row(WINDOW, "Help; cancel; quit", "H; Esc; Esc twice", "Select"),
];
