//! A drawn frame that owns its images.

use armillary_core::memory::room_for;
use armillary_raster::OutputImages;
use bevy_ecs::prelude::*;
use glam::{DVec3, Vec3, dvec2};

use super::draw::{draw_view, view_for};
use super::{Buffers, DrawRequest, Images, Output, Sector};
use crate::camera::View;
use crate::error::Result;
use crate::geometry::normal_matrix;

/// A frame that was drawn. Every image runs row by row from the top left, and one that was not asked for is empty.
///
/// The world's own is the last main picture. That has depths, ids and normals if
/// [`RenderSettings::sensors`](super::RenderSettings::sensors) is on. They are taken at pixel centres and never blended.
#[derive(Resource, Clone, Debug, Default)]
pub struct Framebuffer {
    pub(crate) size: [u32; 2],
    /// Where it lies in the view's picture, of which it may be a sector.
    origin: [u32; 2],
    pub(crate) pixels: Vec<[u8; 4]>,
    pub(crate) outputs: OutputImages,
    view: View,
}

impl Framebuffer {
    /// Draws a view of an engine's world in place of what this holds, in the same memory.
    pub fn redraw(&mut self, world: &World, request: &DrawRequest, images: Images) -> Result<()> {
        request.check()?;
        let view = view_for(world, request)?;
        self.check_room(request.drawn_part(), images)?;
        draw_view(world, &view, request, self.prepare(view, request.drawn_part(), images))
    }

    /// Whether the memory for these images can be had, if this is not of their size already.
    fn check_room(&self, sector: Sector, images: Images) -> Result<()> {
        if sector.size == self.size {
            return Ok(());
        }
        let outputs = Output::ALL.iter().filter(|output| images.has(**output));
        let words = usize::from(images.color) + outputs.map(|output| output.channels()).sum::<usize>();
        let [width, height] = sector.size;
        room_for(
            sector.area() * words * size_of::<u32>(),
            format_args!("a picture of {width}x{height}"),
        )
        .map(drop)
    }

    /// Makes room for a frame that is about to be drawn.
    pub(super) fn prepare(&mut self, view: View, sector: Sector, images: Images) -> Buffers<'_> {
        self.view = view;
        self.origin = sector.origin;
        self.size = sector.size;
        self.pixels.resize(if images.color { sector.area() } else { 0 }, [0; 4]);
        let mut buffers = self.outputs.prepare(images, sector.area());
        buffers.color = images.color.then_some(&mut self.pixels);
        buffers
    }

    /// How many columns it has.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// How many rows it has.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The camera that it was drawn from, with its matrices.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The colours, in sRGB with straight alpha.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Metres along the view axis, or 0 where nothing is.
    pub fn depths(&self) -> Vec<f32> {
        self.outputs.depths().to_vec()
    }

    /// Each pixel's [`NodeId`](crate::NodeId), or 0 where nothing is. An entity without one gives 2³¹ plus its index.
    ///
    /// [`Engine::entities_by_id`](crate::Engine::entities_by_id) leads back to the entities.
    pub fn ids(&self) -> Vec<u32> {
        self.outputs.ids().to_vec()
    }

    /// Unit normals in view space (x right, y up, z towards the viewer), or zero where nothing is.
    pub fn normals(&self) -> Vec<[f32; 3]> {
        self.outputs.normals().to_vec()
    }

    /// Any output's image, as the bits of its numbers.
    pub fn output(&self, output: Output) -> &[u32] {
        self.outputs.bits(output)
    }

    /// The world position, world normal and colour of each pixel that sees something.
    ///
    /// It needs depths. A normal or a colour is zero if that image was not drawn.
    pub fn points(&self) -> impl Iterator<Item = (DVec3, Vec3, [u8; 4])> {
        let world_from_view = self.view.pose.affine();
        let turn = normal_matrix(&world_from_view.matrix3);
        let width = self.size[0] as usize;
        let first_centre = dvec2(self.origin[0].into(), self.origin[1].into()) + 0.5;
        let sees_something = |index: &usize| match self.outputs.ids().get(*index) {
            Some(id) => *id != 0,
            None => self.outputs.depths()[*index] != 0.0,
        };
        (0..self.outputs.depths().len())
            .filter(sees_something)
            .map(move |index| {
                let centre = first_centre + dvec2((index % width) as f64, (index / width) as f64);
                let position =
                    world_from_view.transform_point3(self.view.point_at(centre, self.outputs.depths()[index].into()));
                let normal = Vec3::from(self.outputs.normals().get(index).copied().unwrap_or_default());
                let normal = (turn * normal.as_dvec3()).normalize_or_zero().as_vec3();
                (position, normal, self.pixels.get(index).copied().unwrap_or_default())
            })
    }
}
