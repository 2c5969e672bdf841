//! The scene menu: files, and a card with a picture and a sentence for each built-in scene.

use std::path::{Path, PathBuf};

use egui::{
    Align, Align2, Button, Checkbox, ColorImage, Context, FontId, Image, Layout, Rect, Response, Sense, TextureHandle,
    Ui, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

use crate::controls::Action;
use crate::error::printable;
use crate::live::LiveScene;
use crate::scene::Scene;
use crate::viewer::panels::widgets::{HEADING_COLOR, heading, menu_item};
use crate::viewer::shown::{Leaving, Shown, file_name};

/// One picture under another, in the order of the scenes. `scripts/draw-thumbnails` makes it.
const THUMBNAILS: &str = "built-in:textures/thumbnails.jpg";

// In points.
const FILE_COLUMN_WIDTH: f32 = 165.0;
const CARD_SIZE: Vec2 = vec2(320.0, 66.0);
const PICTURE_SIZE: Vec2 = vec2(104.0, 58.5);
const PADDING: f32 = 4.0;
const NAME_SIZE: f32 = 13.0;
const SENTENCE_SIZE: f32 = 10.5;
/// What the menu's frame, its scroll bar and the gaps take of the window's width.
const MARGINS: f32 = 60.0;
const MOST_COLUMNS: usize = 3;

/// They are decoded when the menu first opens.
#[derive(Default)]
pub(in crate::viewer::panels) struct Thumbnails(Option<TextureHandle>);

impl Thumbnails {
    fn get(&mut self, context: &Context, live: &LiveScene) -> &TextureHandle {
        self.0.get_or_insert_with(|| {
            // A page that has not given the file gets blank pictures.
            let file = live.files().bytes(THUMBNAILS.as_ref()).unwrap_or_default();
            let pictures = image::load_from_memory(&file).map_or(image::RgbImage::new(1, 1), |all| all.into_rgb8());
            let size = [pictures.width() as usize, pictures.height() as usize];
            context.load_texture("thumbnails", ColorImage::from_rgb(size, &pictures), Default::default())
        })
    }
}

pub(super) fn show(ui: &mut Ui, shown: &mut Shown, thumbnails: &mut Thumbnails) {
    let mut chosen = None;
    // On a phone the cards go under the commands.
    let is_narrow = room_for_cards(ui) < CARD_SIZE.x;
    let layout = if is_narrow {
        Layout::top_down(Align::Min)
    } else {
        Layout::left_to_right(Align::Min)
    };
    ui.with_layout(layout, |ui| {
        ui.allocate_ui_with_layout(
            vec2(FILE_COLUMN_WIDTH, 0.0),
            Layout::top_down_justified(Align::Min),
            |ui| {
                commands(ui, shown);
                chosen = own_files(ui, shown);
            },
        );
        if let Some(live) = &shown.live {
            let thumbnails = thumbnails.get(ui.ctx(), live);
            ui.vertical(|ui| chosen = built_in(ui, live.loaded(), thumbnails).or(chosen.take()));
        }
    });
    if let Some(scene) = chosen {
        ui.close();
        shown.open(scene);
    }
}

/// The width that is left beside the commands.
fn room_for_cards(ui: &Ui) -> f32 {
    ui.ctx().content_rect().width() - FILE_COLUMN_WIDTH - MARGINS
}

fn commands(ui: &mut Ui, shown: &mut Shown) {
    let is_live = shown.live.is_some();
    let is_embedded = shown.window_state().is_embedded;
    let commands = [
        (["New", "Ctrl+N"], Action::New),
        (["Open…", "Ctrl+O"], Action::Open),
        (["Save", "Ctrl+S"], Action::Save),
        (["Save as…", "Ctrl+Shift+S"], Action::SaveAs),
    ];
    for (words, action) in commands
        .into_iter()
        .filter(|(_, action)| !is_embedded || *action != Action::SaveAs)
    {
        if menu_item(ui, shown.engine.world_mut(), is_live, words, action).clicked() {
            ui.close();
        }
    }
    if is_embedded {
        return;
    }
    ui.add_enabled(is_live, Checkbox::new(&mut shown.saves_view, "Keep the view in it"))
        .on_hover_text("A saved scene then opens with this camera, at this time");
    if ui.add(Button::new("Quit").shortcut_text("Ctrl+Q")).clicked() {
        ui.close();
        shown.ask_to_leave(Leaving::Quit);
    }
}

/// Returns the one that is clicked.
fn own_files(ui: &mut Ui, shown: &Shown) -> Option<PathBuf> {
    let current = shown
        .live
        .as_ref()
        .map(LiveScene::loaded)
        .filter(|_| !shown.window_state().is_embedded)?;
    ui.separator();
    heading(ui, "Your files");
    let own = shown.own_scene.as_deref();
    let own_file = own.and_then(|own| std::path::absolute(own).ok());
    let earlier = shown
        .recent
        .files()
        .iter()
        .filter(|file| Some(*file) != own_file.as_ref());
    let files: Vec<&Path> = own.into_iter().chain(earlier.map(PathBuf::as_path)).collect();
    if files.is_empty() {
        ui.weak("None opened yet");
    }
    let is_clicked = |file: &&Path| {
        let button = ui.add(Button::selectable(current == Some(*file), file_name(file)).truncate());
        button.on_hover_text(printable(&file.to_string_lossy())).clicked()
    };
    files.into_iter().filter(is_clicked).last().map(Path::to_owned)
}

/// Returns the one that is clicked.
fn built_in(ui: &mut Ui, current: Option<&Path>, thumbnails: &TextureHandle) -> Option<PathBuf> {
    let columns = ((room_for_cards(ui) / CARD_SIZE.x) as usize).clamp(1, MOST_COLUMNS);
    let scenes: Vec<_> = Scene::built_in().enumerate().collect();
    let share_of = |number: usize| number as f32 / scenes.len() as f32;
    let mut chosen = None;
    ui.spacing_mut().item_spacing = Vec2::ZERO;
    for row in scenes.chunks(columns) {
        ui.horizontal(|ui| {
            for &(number, (name, sentence)) in row {
                let own_part = Rect::from_min_max(pos2(0.0, share_of(number)), pos2(1.0, share_of(number + 1)));
                let picture = Image::new(thumbnails).uv(own_part);
                if card(ui, picture, [name, sentence], current == Some(Path::new(name))).clicked() {
                    chosen = Some(name.into());
                }
            }
        });
    }
    chosen
}

fn card(ui: &mut Ui, picture: Image, [name, sentence]: [&str; 2], is_current: bool) -> Response {
    let (place, response) = ui.allocate_exact_size(CARD_SIZE, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{name}: {sentence}")));
    if is_current || response.hovered() {
        let visuals = ui.style().interact_selectable(&response, is_current);
        ui.painter()
            .rect_filled(place, visuals.corner_radius, visuals.weak_bg_fill);
    }
    let inside = place.shrink(PADDING);
    picture.paint_at(ui, Rect::from_min_size(inside.min, PICTURE_SIZE));

    let words = inside.with_min_x(inside.min.x + PICTURE_SIZE.x + 2.0 * PADDING);
    let painter = ui.painter_at(place);
    let title = painter.text(
        words.min,
        Align2::LEFT_TOP,
        name,
        FontId::proportional(NAME_SIZE),
        HEADING_COLOR,
    );
    let color = ui.visuals().text_color();
    let lines = painter.layout(
        sentence.to_owned(),
        FontId::proportional(SENTENCE_SIZE),
        color,
        words.width(),
    );
    painter.galley(title.left_bottom(), lines, color);
    response
}
