//! egui, painted on the CPU into the same frame as the scene, so that it shows under either presenter.

use egui::{Color32, Event, FontId, PlatformOutput, RawInput, TextStyle};
use egui_software_backend::{BufferMutRef, ColorFieldOrder, EguiSoftwareRender};
use glam::{DVec2, UVec2, vec2};
use web_time::Instant;

use super::phone::is_a_phone;
use crate::viewer::picture::{Area, Picture};

/// In points.
const BUTTON_HEIGHT: f32 = 20.0;
const BUTTON_HEIGHT_ON_A_PHONE: f32 = 26.0;

pub(in crate::viewer) struct Toolkit {
    context: egui::Context,
    renderer: EguiSoftwareRender,
    /// What has been laid out, and is still to be painted.
    pending: Option<egui::FullOutput>,
    /// egui counts its time from this.
    started: Instant,
    /// When egui next has something new to show by itself, such as a tooltip.
    pub next_frame: Option<Instant>,
}

/// Larger and brighter than egui's own, with nothing that moves by itself and so keeps the window drawing.
fn style(style: &mut egui::Style) {
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(13.5)),
        (TextStyle::Button, FontId::proportional(13.5)),
        (TextStyle::Heading, FontId::proportional(16.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]);
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;
    style.spacing.interact_size.y = BUTTON_HEIGHT;
    style.spacing.scroll = egui::style::ScrollStyle::solid();

    let visuals = &mut style.visuals;
    visuals.text_cursor.blink = false;
    visuals.panel_fill = Color32::from_rgb(0x1b, 0x1e, 0x26);
    visuals.window_fill = Color32::from_rgb(0x22, 0x26, 0x30);
    visuals.weak_text_alpha = 0.75;
    visuals.slider_trailing_fill = true;
    visuals.selection.stroke.color = Color32::WHITE;
    visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(0xd2);
    visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(0xe2);
    visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0x34, 0x39, 0x46);
    visuals.widgets.inactive.bg_fill = Color32::from_rgb(0x44, 0x4a, 0x5a);
    // The CPU would blend these pixel by pixel.
    visuals.window_shadow = egui::Shadow::NONE;
    visuals.popup_shadow = egui::Shadow::NONE;
}

/// A finger needs larger ones than a mouse does.
fn fit_buttons(ui: &mut egui::Ui) {
    let height = if is_a_phone(ui.ctx()) {
        BUTTON_HEIGHT_ON_A_PHONE
    } else {
        BUTTON_HEIGHT
    };
    if ui.spacing().interact_size.y != height {
        ui.spacing_mut().interact_size.y = height;
        ui.ctx().all_styles_mut(|style| style.spacing.interact_size.y = height);
    }
}

/// Cuts one frame's input after each press of a button.
///
/// egui starts no drag from a press whose release comes with it, so a slider would miss a quick click in a slow frame.
fn split_after_presses(mut input: RawInput) -> Vec<RawInput> {
    let is_press = |event: &Event| matches!(event, Event::PointerButton { pressed: true, .. });
    let mut parts = Vec::new();
    while let Some(press) = input.events.iter().position(is_press) {
        let later_events = input.events.split_off(press + 1);
        parts.push(input.take());
        input.events = later_events;
    }
    if parts.is_empty() || !input.events.is_empty() {
        parts.push(input);
    }
    parts
}

impl Toolkit {
    pub fn new(fonts: Option<egui::FontDefinitions>) -> Self {
        let context = egui::Context::default();
        if let Some(fonts) = fonts {
            context.set_fonts(fonts);
        }
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(style);
        Self {
            context,
            renderer: EguiSoftwareRender::new(ColorFieldOrder::Rgba),
            pending: None,
            started: Instant::now(),
            next_frame: None,
        }
    }

    pub fn context(&self) -> &egui::Context {
        &self.context
    }

    pub fn wants_keys(&self) -> bool {
        // Esc closes a menu, and should do no more than that.
        self.context.text_edit_focused() || self.context.any_popup_open()
    }

    /// Whether the pointer, at this pixel of the window, is busy with a widget or over something that floats.
    pub fn wants_pointer(&self, pixel: DVec2) -> bool {
        let context = &self.context;
        let point = egui::pos2(pixel.x as f32, pixel.y as f32) / context.pixels_per_point();
        let is_floating = |layer: egui::LayerId| !matches!(layer.order, egui::Order::Background | egui::Order::Tooltip);
        context.egui_is_using_pointer()
            || context.any_popup_open()
            || context.layer_id_at(point).is_some_and(is_floating)
    }

    /// Whether a button is down, so that a move of the pointer may be dragging a widget.
    pub fn is_pressed(&self) -> bool {
        self.context.input(|input| input.pointer.any_down())
    }

    /// An area of the window, in egui's points.
    pub fn rect_of(&self, area: Area) -> egui::Rect {
        let corner = egui::pos2(area.corner.x as f32, area.corner.y as f32);
        let size = egui::vec2(area.size.x as f32, area.size.y as f32);
        egui::Rect::from_min_size(corner, size) / self.context.pixels_per_point()
    }

    /// Runs the interface in a window of this size. Returns the part that it leaves free, and what it asks of the host.
    pub fn lay_out(
        &mut self,
        mut input: RawInput,
        size: UVec2,
        scale: f32,
        mut contents: impl FnMut(&mut egui::Ui),
    ) -> (Area, PlatformOutput) {
        let size_in_points = egui::vec2(size.x as f32, size.y as f32) / (scale * self.context.zoom_factor());
        input.time = Some(self.started.elapsed().as_secs_f64());
        input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, size_in_points));
        let viewport = input.viewports.entry(input.viewport_id).or_default();
        viewport.native_pixels_per_point = Some(scale);

        let mut free = egui::Rect::ZERO;
        let mut output = egui::FullOutput::default();
        for input in split_after_presses(input) {
            output.append(self.context.run_ui(input, |ui| {
                fit_buttons(ui);
                contents(ui);
                free = ui.available_rect_before_wrap();
            }));
        }
        let for_host = std::mem::take(&mut output.platform_output);
        let delays = output.viewport_output.values().map(|viewport| viewport.repaint_delay);
        self.next_frame = delays.min().and_then(|delay| Instant::now().checked_add(delay));
        let [low, high] = [free.min, free.max].map(|point| {
            (vec2(point.x, point.y) * output.pixels_per_point)
                .round()
                .as_uvec2()
                .min(size)
        });
        self.pending = Some(output);
        let area = Area {
            corner: low,
            size: high.saturating_sub(low),
        };
        (area, for_host)
    }

    pub fn paint(&mut self, picture: &mut Picture) {
        if let Some(output) = self.pending.take() {
            let shapes = self.context.tessellate(output.shapes, output.pixels_per_point);
            let mut target = BufferMutRef::new(&mut picture.pixels, picture.size.x as usize, picture.size.y as usize);
            self.renderer
                .render(&mut target, &shapes, &output.textures_delta, output.pixels_per_point);
        }
    }
}
