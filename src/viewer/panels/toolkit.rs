//! egui, painted on the CPU into the same frame as the scene, so that it shows under either presenter.

use egui_software_backend::{BufferMutRef, ColorFieldOrder, EguiSoftwareRender};
use glam::{UVec2, vec2};
use winit::event::WindowEvent;
use winit::window::Window;

use crate::viewer::picture::{Area, Picture};

pub(in crate::viewer) struct Panels {
    state: egui_winit::State,
    renderer: EguiSoftwareRender,
    /// What has been laid out, and is still to be painted.
    pending: Option<egui::FullOutput>,
    pub wants_another_frame: bool,
}

impl Panels {
    pub fn new(window: &Window) -> Self {
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        let state = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            None,
        );
        Self {
            state,
            renderer: EguiSoftwareRender::new(ColorFieldOrder::Rgba),
            pending: None,
            wants_another_frame: false,
        }
    }

    /// Returns whether the panels need drawing again.
    pub fn take(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.state.on_window_event(window, event).repaint
    }

    pub fn wants_keys(&self) -> bool {
        self.state.egui_ctx().text_edit_focused()
    }

    pub fn wants_pointer(&self) -> bool {
        self.state.egui_ctx().egui_is_using_pointer() || self.state.egui_ctx().any_popup_open()
    }

    /// Runs the interface, and returns the part of a window of this size that it leaves free.
    pub fn lay_out(&mut self, window: &Window, size: UVec2, mut contents: impl FnMut(&mut egui::Ui)) -> Area {
        let input = self.state.take_egui_input(window);
        let mut free = egui::Rect::ZERO;
        let mut output = self.state.egui_ctx().run_ui(input, |ui| {
            contents(ui);
            free = ui.available_rect_before_wrap();
        });
        self.state
            .handle_platform_output(window, std::mem::take(&mut output.platform_output));
        self.wants_another_frame = output
            .viewport_output
            .values()
            .any(|viewport| viewport.repaint_delay.is_zero());
        let [low, high] = [free.min, free.max].map(|point| {
            (vec2(point.x, point.y) * output.pixels_per_point)
                .round()
                .as_uvec2()
                .min(size)
        });
        self.pending = Some(output);
        Area {
            corner: low,
            size: high.saturating_sub(low),
        }
    }

    pub fn paint(&mut self, picture: &mut Picture) {
        if let Some(output) = self.pending.take() {
            let shapes = self.state.egui_ctx().tessellate(output.shapes, output.pixels_per_point);
            let mut target = BufferMutRef::new(&mut picture.pixels, picture.size.x as usize, picture.size.y as usize);
            self.renderer
                .render(&mut target, &shapes, &output.textures_delta, output.pixels_per_point);
        }
    }
}
