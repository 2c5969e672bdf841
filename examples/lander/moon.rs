//! The moon: cratered ground that is made in code, and the sun.

use armillary::prelude::*;

/// The ground is a square of this many cells a side, which grow towards its edges.
const CELLS: u32 = 240;
const HALF_WIDTH: f64 = 700.0;
const CRATERS: u32 = 420;
/// The ground's texture has this many texels a side, and repeats after this many metres.
const GRAIN_TEXELS: u32 = 512;
const GRAIN_METRES: f64 = 47.0;

/// The place of a landing pad. The smaller and farther it is, the more it is worth.
#[derive(Clone, Copy)]
pub struct Site {
    pub centre: DVec3,
    pub radius: f64,
    pub color: u32,
    pub bonus: u32,
}

/// The ground is levelled at these.
pub const SITES: [Site; 3] = [
    Site { centre: dvec3(0.0, 0.0, 0.0), radius: 9.0, color: 0x40_ff_80, bonus: 2 },
    Site { centre: dvec3(-48.0, -5.0, -42.0), radius: 6.5, color: 0xff_d0_30, bonus: 4 },
    Site { centre: dvec3(52.0, 14.0, -78.0), radius: 4.5, color: 0xff_50_40, bonus: 8 },
];

/// The lie of the land.
#[derive(Resource)]
pub struct Ground {
    craters: Vec<Crater>,
}

impl Ground {
    /// The point of the ground that has this x and z.
    pub fn below(&self, place: DVec2) -> DVec3 {
        dvec3(place.x, height_at(place, &self.craters), place.y)
    }

    /// Whether a place is well within its edges, where the mesh is fine enough to stand things on.
    pub fn covers(&self, place: DVec2) -> bool {
        place.abs().max_element() < 0.7 * HALF_WIDTH
    }
}

/// Returns the ground's entity.
pub fn spawn(engine: &mut Engine) -> armillary::Result<Entity> {
    let look = engine.look_mut();
    look.background = Color::BLACK;
    look.ambient = Color::linear(0.07, 0.08, 0.11);
    look.stars = 2500;

    let world = engine.world_mut();
    let mut sun = Light::new(LightKind::Directional, Color::srgb(0xff_f6_e8), 1.7).with_shadows();
    sun.shadow_reach = 120.0;
    world.spawn((sun, Transform::looking_at(dvec3(-1.0, 0.55, 0.45), DVec3::ZERO)));
    let mut regolith = Material::new(Shading::Lambert, Color::srgb(0xb8_b6_b4));
    regolith.texture = Some(Map::new(grain()?));
    // Slopes that face away from the sun are dark anyway, and the ground's own shadows would cost a third of a frame.
    regolith.casts_shadow = false;
    let craters: Vec<Crater> = (0..CRATERS).map(Crater::numbered).collect();
    let mesh = Mesh::new(mesh_of(&craters))?;
    world.insert_resource(Ground { craters });
    Ok(world.spawn(Visual::new(mesh, regolith)).id())
}

fn mesh_of(craters: &[Crater]) -> MeshData {
    let mut mesh = MeshData::default();
    for row in 0..=CELLS {
        for column in 0..=CELLS {
            let even = dvec2(column.into(), row.into()) / f64::from(CELLS) * 2.0 - 1.0;
            let place = spread(even);
            let height = |step: DVec2| height_at(place + step, craters);
            let here = height(DVec2::ZERO);
            let normal = dvec3(here - height(DVec2::X), 1.0, here - height(DVec2::Y)).normalize();
            mesh.positions.push(dvec3(place.x, here, place.y).as_vec3());
            mesh.normals.push(normal.as_vec3());
            mesh.uvs.push((place / GRAIN_METRES).as_vec2());
        }
    }
    for row in 0..CELLS {
        for column in 0..CELLS {
            let far = row * (CELLS + 1) + column;
            let near = far + CELLS + 1;
            mesh.triangles.push([far, near, near + 1]);
            mesh.triangles.push([far, near + 1, far + 1]);
        }
    }
    mesh
}

/// Dust and pebbles, by which the eye judges height and drift.
fn grain() -> armillary::Result<Texture> {
    let mut texels = Vec::new();
    for row in 0..GRAIN_TEXELS {
        for column in 0..GRAIN_TEXELS {
            let texel = dvec2(column.into(), row.into());
            let dust = 190.0 + 25.0 * random(texel) + 22.0 * noise(texel / 4.0) + 14.0 * noise(texel / 16.0);
            let is_pebble = noise(texel / 2.5) > 0.965;
            let grey = if is_pebble { dust * 0.6 } else { dust } as u8;
            texels.push([grey, grey, grey, u8::MAX]);
        }
    }
    Texture::new(GRAIN_TEXELS, GRAIN_TEXELS, &texels, Encoding::Srgb)
}

/// Takes a square from -1 to 1 to the whole ground, with most of its points near the pads.
fn spread(even: DVec2) -> DVec2 {
    (even * 0.2 + even * even * even * 0.8) * HALF_WIDTH
}

fn height_at(place: DVec2, craters: &[Crater]) -> f64 {
    // The ground rises towards its edges, so that the horizon is a range of hills.
    let outwards = place.length() / HALF_WIDTH;
    let mut height = noise(place / 110.0) * (9.0 + 90.0 * outwards * outwards) + noise(place / 23.0) * 2.5;
    height += noise(place / 5.0) * 0.5 - 5.0;
    height += craters.iter().map(|crater| crater.height_at(place)).sum::<f64>();
    for site in SITES {
        let distance = place.distance(site.centre.xz());
        let flatness = 1.0 - smoothstep((distance - site.radius - 2.0) / 22.0);
        height += (site.centre.y - height) * flatness;
    }
    height
}

struct Crater {
    centre: DVec2,
    radius: f64,
}

impl Crater {
    fn numbered(number: u32) -> Self {
        let draw = |which: f64| random(dvec2(number.into(), which));
        let centre = spread(dvec2(draw(1.0), draw(2.0)) * 2.0 - 1.0);
        // Most are small. Far away, where the mesh is coarse, all are larger.
        let size = draw(3.0);
        Self { centre, radius: (3.5 + 16.0 * size * size * size) * (1.0 + centre.length() / 200.0) }
    }

    /// A bowl with a raised rim.
    fn height_at(&self, place: DVec2) -> f64 {
        let radii_squared = place.distance_squared(self.centre) / (self.radius * self.radius);
        if radii_squared > 4.0 {
            return 0.0;
        }
        let bowl = (radii_squared - 1.0).min(0.0);
        let rim = smoothstep(1.0 - (radii_squared.sqrt() - 1.0).abs() / 0.6);
        self.radius * (0.2 * bowl + 0.05 * rim)
    }
}

/// Value noise, from 0 to 1: random heights at whole coordinates, blended in between.
fn noise(place: DVec2) -> f64 {
    let cell = place.floor();
    let share = (place - cell).map(smoothstep);
    let along = |start: DVec2| random(start) * (1.0 - share.x) + random(start + DVec2::X) * share.x;
    along(cell) * (1.0 - share.y) + along(cell + DVec2::Y) * share.y
}

fn smoothstep(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A number from 0 to 1 for each pair of whole numbers. It is integer arithmetic, so every machine gets the same moon.
pub fn random(cell: DVec2) -> f64 {
    /// 2⁶⁴ over the golden ratio: multiplying by it mixes the bits well.
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut bits = 1;
    for whole in [cell.x, cell.y, 0.0] {
        bits = (bits ^ whole as i64 as u64).wrapping_mul(MIXER);
        bits ^= bits >> 29;
    }
    f64::from(bits as u32) / f64::from(u32::MAX)
}
