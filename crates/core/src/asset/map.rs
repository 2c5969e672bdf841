//! A texture, and the way in which it is laid on a surface.

use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3};

use super::texture::{Pyramid, Texture};

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[non_exhaustive]
pub enum Wrap {
    /// The texture repeats, like tiles.
    #[default]
    Repeat,
    /// The texture repeats with every other copy mirrored, which leaves no seams.
    Mirror,
    /// Its edge, drawn out.
    Clamp,
}

impl Wrap {
    /// The texel that shows at a whole-numbered place, along a side of `count` texels.
    fn texel(self, place: f32, count: u32) -> usize {
        let place = place as i64;
        let count = i64::from(count);
        let texel = match self {
            Self::Repeat => place.rem_euclid(count),
            Self::Clamp => place.clamp(0, count - 1),
            Self::Mirror => {
                let in_two_copies = place.rem_euclid(2 * count);
                in_two_copies.min(2 * count - 1 - in_two_copies)
            }
        };
        texel as usize
    }
}

/// A texture and the way in which it is laid on a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The picture that is laid over the surface.
    pub texture: Arc<Texture>,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    /// Whether texels stay sharp squares from close by.
    pub nearest: bool,
    /// Whether smaller copies are used from far away.
    pub mipmaps: bool,
    /// Whether the mesh's second set of coordinates is used.
    pub second_uv: bool,
    /// Applied to the coordinates first.
    pub transform: Affine2,
    /// Whether each vertex's x and y in its mesh are the coordinates, so that the picture is projected along z.
    pub projected: bool,
    /// A cube map is read in the direction of each point from `centre`, times this. Of the other fields it uses only
    /// `mipmaps`.
    pub stretch: Vec3,
    /// The middle of a cube map, in its mesh.
    pub centre: Vec3,
}

impl Map {
    /// A map that repeats, and is filtered trilinearly.
    pub fn new(texture: impl Into<Arc<Texture>>) -> Self {
        let texture = texture.into();
        let wrap = [Wrap::Repeat; 2];
        Self {
            texture,
            wrap,
            nearest: false,
            mipmaps: true,
            second_uv: false,
            transform: Affine2::IDENTITY,
            projected: false,
            stretch: Vec3::ONE,
            centre: Vec3::ZERO,
        }
    }

    /// Whether it is laid on by the positions of vertices, and not by their texture coordinates.
    #[inline(always)]
    #[doc(hidden)]
    pub fn follows_positions(&self) -> bool {
        self.projected || self.texture.is_cube()
    }

    /// Whether both lay the very same texture on in the same way.
    #[doc(hidden)]
    pub fn is_same_as(&self, other: &Self) -> bool {
        // Naming every field makes a new one an error here, until it is compared too.
        let Self {
            texture,
            wrap,
            nearest,
            mipmaps,
            second_uv,
            transform,
            projected,
            stretch,
            centre,
        } = self;
        Arc::ptr_eq(texture, &other.texture)
            && *wrap == other.wrap
            && *nearest == other.nearest
            && *mipmaps == other.mipmaps
            && *second_uv == other.second_uv
            && *transform == other.transform
            && *projected == other.projected
            && *stretch == other.stretch
            && *centre == other.centre
    }

    /// The texture's alpha at one point of a surface. Pictures are sampled sixteen points at a time, in `raster`.
    #[doc(hidden)]
    pub fn alpha_at(&self, uv: Vec2) -> f32 {
        self.texture.alpha.as_ref().map_or(1.0, |alpha| self.read(alpha, uv).x)
    }

    /// Its colour there, in linear light.
    #[doc(hidden)]
    pub fn color_at(&self, uv: Vec2) -> Vec3 {
        self.read(&self.texture.color, uv)
    }

    fn read(&self, pyramid: &Pyramid, uv: Vec2) -> Vec3 {
        let (width, height) = self.texture.size();
        let texel = |place: Vec2| {
            let x = self.wrap[0].texel(place.x, width);
            let y = self.wrap[1].texel(place.y, height);
            Vec3::from(pyramid.channels(x, y))
        };
        let place = self.transform.transform_point2(uv) * Vec2::new(width as f32, height as f32);
        if self.nearest {
            return texel(place.floor());
        }
        let between = |from: Vec3, to: Vec3, share: f32| from + (to - from) * share;
        let first = (place - 0.5).floor();
        let share = place - 0.5 - first;
        let along_row = |start: Vec2| between(texel(start), texel(start + Vec2::X), share.x);
        between(along_row(first), along_row(first + Vec2::Y), share.y)
    }
}
