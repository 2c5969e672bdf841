//! Names in warnings all that is not drawn, and all that MJCF does not have.

use armillary_core::error::Error;
use indexmap::IndexMap;

use super::bodies::Placed;
use super::geoms::{USUAL_GROUPS, group};
use super::tags::Tag;
use crate::Files;

const SECTIONS: &str = "compiler option size visual statistic default extension custom asset worldbody deformable \
    contact equality tendon actuator sensor keyframe";
const IN_A_BODY: &str = "body frame replicate attach inertial joint freejoint geom site camera light plugin composite \
    flexcomp";
const ASSETS: &str = "mesh hfield skin texture material model";
const ROTATIONS: &str = "quat axisangle xyaxes zaxis euler";

/// The attributes of each element that has a say in the picture. Most have a `name`, a `class` and a `user` too.
fn attributes_of(element: &str) -> Option<[&'static str; 2]> {
    Some(match element {
        "body" | "frame" => ["childclass pos mocap gravcomp sleep simple", ROTATIONS],
        "geom" => [
            "type contype conaffinity condim group priority size material friction mass density shellinertia solmix \
            solref solimp margin gap surfacevel adhesion fromto pos hfield mesh fitscale rgba fluidshape fluidcoef",
            ROTATIONS,
        ],
        "site" => ["type group pos material size fromto rgba", ROTATIONS],
        "camera" => [
            "projection orthographic fovy ipd resolution output pos mode target focal focalpixel principal \
            principalpixel sensorsize",
            ROTATIONS,
        ],
        "joint" => [
            "type group pos axis springdamper limited actuatorfrclimited solreflimit solimplimit solreffriction \
            solimpfriction stiffness range actuatorfrcrange actuatorgravcomp margin ref springref armature damping \
            frictionloss",
            "",
        ],
        "light" => [
            "directional type castshadow active pos dir bulbradius intensity range attenuation cutoff softness \
            exponent ambient diffuse specular mode target texture",
            "",
        ],
        "replicate" => ["count offset euler sep childclass", ""],
        "mesh" => [
            "content_type file vertex normal texcoord face refpos refquat scale smoothnormal maxhullvert inertia \
            builtin params material",
            "",
        ],
        "material" => [
            "texture texrepeat texuniform emission specular shininess reflectance metallic roughness rgba",
            "",
        ],
        "texture" => [
            "type colorspace content_type file gridsize gridlayout fileright fileleft fileup filedown filefront \
            fileback builtin rgb1 rgb2 mark markrgb random width height hflip vflip nchannel",
            "",
        ],
        "hfield" => ["content_type file nrow ncol size elevation", ""],
        "compiler" => [
            "autolimits boundmass boundinertia settotalmass balanceinertia strippath coordinate angle fitaabb eulerseq \
            meshdir texturedir discardvisual usethread fusestatic inertiafromgeom inertiagrouprange saveinertial \
            assetdir alignfree conflict convexhull exactmeshinertia",
            "",
        ],
        _ => return None,
    })
}

/// Each cause is told once, at the first element that it holds for.
#[derive(Default)]
pub(super) struct LeftOut<'a>(IndexMap<String, (&'a Tag, usize)>);

impl<'a> LeftOut<'a> {
    fn add(&mut self, tag: &'a Tag, cause: impl ToString) {
        self.0.entry(cause.to_string()).or_insert((tag, 0)).1 += 1;
    }

    /// Goes through a model's elements, and through those of the models that it can attach.
    pub fn search(&mut self, tag: &'a Tag) {
        let known_children = match tag.name.as_str() {
            "mujoco" => Some(SECTIONS),
            "worldbody" | "body" | "frame" | "replicate" => Some(IN_A_BODY),
            "asset" => Some(ASSETS),
            _ => None,
        };
        for child in &tag.children {
            let name = child.name.as_str();
            if let Some(known) = known_children.filter(|known| !known.split(' ').any(|known| known == name)) {
                self.add(child, Error::unknown("element", name, known.split(' ')).cause());
                continue;
            }
            match (tag.name.as_str(), name) {
                (_, "composite" | "flexcomp" | "skin") | ("deformable", "flex") => {
                    self.add(child, format_args!("a <{name}> is not drawn"));
                }
                ("tendon", "spatial") => self.add(child, "a spatial tendon is not drawn"),
                ("equality", "connect" | "weld" | "tendon") if child.attribute("active") != Some("false") => {
                    self.add(
                        child,
                        format_args!("a <{name}> equality is not solved, so its parts move separately"),
                    );
                }
                ("equality" | "tendon" | "sensor" | "actuator" | "visual" | "custom" | "extension" | "contact", _) => {}
                _ => {
                    self.check_attributes(child);
                    self.search(child);
                }
            }
        }
    }

    fn check_attributes(&mut self, tag: &'a Tag) {
        let Some([own, shared]) = attributes_of(&tag.name) else {
            return;
        };
        let known = || {
            [own, shared, "name class user"]
                .into_iter()
                .flat_map(str::split_whitespace)
        };
        for (name, _) in &tag.attributes {
            if !known().any(|known| known == name) {
                self.add(tag, Error::unknown("attribute", name, known()).cause());
            }
        }
    }

    /// For what can only be told from an element's class.
    pub fn check_fitting(&mut self, fitting: &Placed<'a>) {
        let own = fitting.attributes;
        let kind = own.tag.name.as_str();
        if kind == "site" {
            let is_clear = own.numbers("rgba", [1.0; 4]).is_ok_and(|[.., alpha]| alpha == 0.0);
            if !is_clear && group(own).is_ok_and(|group| USUAL_GROUPS.contains(&group)) {
                self.add(own.tag, "a site is a frame here, and its marker is not drawn");
            }
        } else if own.text("mode").is_some_and(|mode| mode != "fixed") {
            self.add(
                own.tag,
                format_args!("a {kind} that tracks a body stays fixed to its own when joints move"),
            );
        }
    }

    pub fn report(self, files: &Files) {
        for (cause, (tag, count)) in self.0 {
            files.warn(match count {
                1 => tag.error(cause),
                _ => tag.error(cause).followed_by(format_args!("in {count} places")),
            });
        }
    }
}
