//! New nodes: what each kind is written as, how large it is, and where it stands.

use std::path::{Path, PathBuf};

use armillary_import::Step;
use glam::{DVec2, DVec3};

use super::names::FreshNames;
use super::steps::steps_for;
use super::structure::Hanging;
use super::{Editor, Place};
use crate::camera::{Projection, View, Viewpoint};
use crate::error::{Error, Result};
use crate::geometry::Up;
use crate::hierarchy::GlobalTransform;
use crate::raycast::WorldRays;
use crate::render::Visual;
use crate::scene::save::{path_from, write_steps};
use crate::scene::text::{number, quoted, tuple};
use crate::scene::{round_length, rounded};

/// Something new is about this share of the picture's height.
const SIZE_SHARE: f64 = 0.11;
/// A floor is this many times as wide as that, and a lamp hangs this many times as high.
const FLOOR_SIZES: f64 = 10.0;
const LAMP_SIZES: f64 = 3.0;
/// A place is rounded to this share of the size.
const PLACE_SHARE: f64 = 0.25;
/// The ground is taken to end this many times as far away as the point of interest.
const FURTHEST_FOCUSES: f64 = 4.0;
const USUAL_FOV_DEGREES: f64 = 40.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Addition {
    Box,
    Sphere,
    Cylinder,
    Cone,
    Capsule,
    Torus,
    Floor,
    PointLight,
    SpotLight,
    Sunlight,
    /// It stands where the picture is now taken from.
    Camera,
    Hinge,
    Slide,
    Group,
    Model(PathBuf),
}

impl Addition {
    /// What its node is called.
    fn name(&self) -> String {
        let name = match self {
            Self::Box => "box",
            Self::Sphere => "sphere",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Capsule => "capsule",
            Self::Torus => "torus",
            Self::Floor => "floor",
            Self::PointLight => "light",
            Self::SpotLight => "spot",
            Self::Sunlight => "sunlight",
            Self::Camera => "camera",
            Self::Hinge => "hinge",
            Self::Slide => "slide",
            Self::Group => "group",
            Self::Model(file) => &file.file_stem().unwrap_or_default().to_string_lossy(),
        };
        name.to_owned()
    }

    fn is_a_light(&self) -> bool {
        matches!(self, Self::PointLight | Self::SpotLight | Self::Sunlight)
    }

    /// How far its origin is above what it stands on, in sizes.
    fn height(&self) -> f64 {
        match self {
            Self::Box | Self::Sphere | Self::Cylinder | Self::Cone => 0.5,
            Self::Capsule => 0.75,
            Self::Torus => 0.125,
            _ if self.is_a_light() => LAMP_SIZES,
            _ => 0.0,
        }
    }
}

/// Where something new stands, in the frame of its parent.
struct Site {
    foot: DVec3,
    size: f64,
    /// So many are enough for any length that is made of the size.
    decimals: i32,
}

impl Site {
    fn length(&self, sizes: f64) -> f64 {
        rounded(self.size * sizes, self.decimals)
    }
}

impl Editor<'_> {
    pub(super) fn add(&mut self, addition: &Addition, place: Place, folder: &Path) -> Result<usize> {
        let parent = match place {
            Place::Under(parent) => Some(parent),
            Place::At(_) => None,
        };
        let hanging = self.hanging_under(parent)?;
        let frame = self.frame_under(parent);
        let site = self.site(place, &frame)?;
        let steps = self.first_steps(addition, &site, parent.is_some(), &frame);

        let name = FreshNames::in_world(self.world).like(&addition.name());
        let mut fields = vec![format!("name: {}", quoted(&name))];
        if let Hanging::ByName(parent) = &hanging {
            fields.push(format!("parent: {}", quoted(parent)));
        }
        fields.extend(self.contents(addition, &site, folder));
        let (list, index) = self.place_for(&hanging);
        let start = self.text.insert_line(list, index, &format!("({})", fields.join(", ")));
        write_steps(self.text, start, &steps, self.conventions);
        self.text.break_if_long(start);
        Ok(self.entry_starting_at(start))
    }

    fn site(&self, place: Place, frame: &GlobalTransform) -> Result<Site> {
        let view = self.world.resource::<View>();
        let up = self.up.axis();
        let flattened = || Error::new("the parent is flattened, so nothing can stand on it");
        let eye = view.pose.in_frame_of(frame).ok_or_else(flattened)?;
        // In an empty scene the camera has nothing to go by, and will frame whatever comes.
        if *self.world.resource::<Viewpoint>() == Viewpoint::Automatic {
            return Ok(Site {
                foot: DVec3::ZERO,
                size: 1.0,
                decimals: 3,
            });
        }
        let foot = match place {
            Place::At(pixel) => eye.transform_point3(self.point_seen_at(pixel)),
            Place::Under(parent) => {
                let bounds = self.world.get::<Visual>(parent).map(Visual::bounds);
                let solid = bounds.filter(|bounds| !bounds.is_empty());
                solid.map_or(DVec3::ZERO, |bounds| bounds.centre() + up * bounds.size() / 2.0)
            }
        };

        let from_eye = frame.centred_on(&view.pose).transform_point3(foot);
        let picture_height = view.viewport.size.y / view.pixels_per_unit(from_eye) * eye.matrix3.y_axis.length();
        let size = Some(round_length(picture_height * SIZE_SHARE)).filter(|size| size.is_normal());
        let size = size.unwrap_or(1.0);
        let decimals = 3 - libm::log10(size).floor() as i32;
        // Its height is that of what it stands on.
        let grid = size * PLACE_SHARE;
        let on_grid = match place {
            Place::At(_) => (foot / grid).round() * grid * (1.0 - up) + foot * up,
            Place::Under(_) => foot,
        };
        Ok(Site {
            foot: on_grid,
            size,
            decimals,
        })
    }

    /// In view space: on the surface that shows there, or else on the level of the origin, or else in the air.
    fn point_seen_at(&self, pixel: DVec2) -> DVec3 {
        let view = self.world.resource::<View>();
        let [start, onwards] = [0.0, 1.0].map(|depth| view.point_at(pixel, depth));
        let in_world = |point: DVec3| view.pose.affine().transform_point3(point);
        let ray = in_world(onwards) - in_world(start);
        let focus = match *self.world.resource() {
            Viewpoint::Free(free) => free.focus,
            _ => view.pose.translation().length().max(1.0),
        };
        let up = self.world.resource::<Up>().axis();
        let to_ground = -in_world(start).dot(up) / ray.dot(up);
        let depth = match WorldRays(self.world).pick(view, pixel) {
            Some(hit) => {
                // The plane of the surface, since the hit itself is at the centre of a pixel.
                let depth = (hit.point - in_world(start)).dot(hit.normal) / ray.dot(hit.normal);
                Some(depth).filter(|depth| depth.is_finite())
            }
            None => Some(to_ground).filter(|depth| (0.0..FURTHEST_FOCUSES * focus).contains(depth)),
        };
        view.point_at(pixel, depth.unwrap_or(focus))
    }

    fn first_steps(&self, addition: &Addition, site: &Site, is_a_child: bool, frame: &GlobalTransform) -> Vec<Step> {
        let up = self.up;
        let above_foot = site.foot + up.axis() * site.length(addition.height());
        // A lamp's bulb is in the middle of its shade.
        let is_a_bulb = is_a_child && addition.is_a_light();
        let origin = if is_a_bulb { DVec3::ZERO } else { above_foot };
        let origin = origin.map(|length| rounded(length, site.decimals));

        let mut steps = Vec::from_iter((origin != DVec3::ZERO).then(|| Step::translate(origin)));
        // Lights face their own -Z, which is down only if Z is up.
        match (addition, up) {
            (Addition::SpotLight, Up::Y) => steps.push(Step::RotateX(-90.0)),
            (Addition::Sunlight, Up::Y) => steps.extend([Step::RotateY(-30.0), Step::RotateX(-50.0)]),
            (Addition::Sunlight, _) => steps.extend([Step::RotateZ(-30.0), Step::RotateX(40.0)]),
            (Addition::Camera, _) => {
                let eye = self.world.resource::<View>().pose.rigid().in_frame_of(frame);
                return steps_for(eye.unwrap_or_default(), site.decimals - 1);
            }
            _ => {}
        }
        steps
    }

    /// The field that makes it what it is.
    fn contents(&self, addition: &Addition, site: &Site, folder: &Path) -> Option<String> {
        let [size, half, quarter, eighth] = [1.0, 0.5, 0.25, 0.125].map(|sizes| number(site.length(sizes)));
        // At the height at which it hangs, a lamp lights the ground fully.
        let intensity = number(round_length(site.length(LAMP_SIZES).powi(2)));
        let axes = self.up.world_from_level();
        Some(match addition {
            Addition::Box => format!("mesh: Box(size: {})", tuple(&[site.size; 3])),
            Addition::Sphere => format!("mesh: Sphere(radius: {half})"),
            Addition::Cylinder => format!("mesh: Cylinder(radius: {half}, height: {size})"),
            Addition::Cone => format!("mesh: Cone(radius: {half}, height: {size})"),
            Addition::Capsule => format!("mesh: Capsule(radius: {quarter}, height: {size})"),
            Addition::Torus => format!("mesh: Torus(radius: {half}, tube: {eighth})"),
            Addition::Floor => format!("mesh: Plane(size: {})", tuple(&[site.length(FLOOR_SIZES); 2])),
            Addition::PointLight => format!("light: Point(intensity: {intensity})"),
            Addition::SpotLight => format!("light: Spot(intensity: {intensity}, shadows: true)"),
            Addition::Sunlight => "light: Directional(shadows: true)".to_owned(),
            Addition::Camera => {
                let degrees = match self.world.resource::<View>().camera.projection {
                    Projection::FovY(angle) => rounded(angle.to_degrees(), 1),
                    _ => USUAL_FOV_DEGREES,
                };
                format!("camera: Perspective(fov_y: {})", number(degrees))
            }
            Addition::Hinge => format!("joint: Revolute(axis: {})", tuple(&axes.z_axis.to_array())),
            Addition::Slide => format!("joint: Prismatic(axis: {})", tuple(&axes.y_axis.to_array())),
            Addition::Group => return None,
            Addition::Model(file) => format!("model: {}", quoted(&path_from(folder, file))),
        })
    }
}
