//! A model's `<hfield>`s: ground from a grid of heights, on a solid base.

use std::path::Path;

use armillary_core::asset::{Material, MeshData, Part, Picture};
use armillary_core::error::{Error, Result, ensure};
use glam::{DVec3, Vec3, dvec2};

use super::attributes::Attributes;
use super::spec::Spec;
use crate::Files;

/// Rows run along +y, and columns along +x.
struct Grid {
    rows: usize,
    columns: usize,
    heights: Vec<f32>,
}

pub(super) fn read(files: &Files, spec: &Spec, field: Attributes) -> Result<Vec<Part>> {
    let size = field.numbers("size", [0.0; 4])?;
    let grid = match field.text("file") {
        Some(file) => {
            let path = spec.find(files, field.tag, file)?;
            from_file(files, &path).map_err(|error| field.tag.locate(error.in_contents_of(&path)))?
        }
        None => from_numbers(files, field)?,
    };
    if size[0].min(size[1]) <= 0.0 {
        return Err(field.tag.error("a height field needs a `size` above 0"));
    }
    let mesh = files.mesh(grid.mesh(size)).map_err(|error| field.tag.locate(error))?;
    Ok(vec![Part::new(mesh, Material::default())])
}

fn check_size(files: &Files, rows: usize, columns: usize) -> Result<()> {
    ensure!(
        rows.min(columns) >= 2,
        "a height field needs 2 rows and 2 columns, and has {rows} and {columns}"
    );
    files
        .room_for_triangles(rows.saturating_mul(columns).saturating_mul(2))
        .map(drop)
}

fn from_file(files: &Files, path: &Path) -> Result<Grid> {
    let bytes = files.bytes(path)?;
    if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("png")) {
        let (width, height) = Picture::measure(&bytes)?;
        check_size(files, height as usize, width as usize)?;
        let picture = files.picture_of(&bytes)?;
        let reds = picture.pixels.iter().map(|pixel| f32::from(pixel[0]));
        return Ok(Grid::from_the_top(height as usize, width as usize, reds.collect()));
    }
    // MuJoCo's own format: the counts of rows and columns, and then the heights.
    let [rows, columns, heights @ ..] = bytes.as_chunks::<4>().0 else {
        return Err(Error::new("its header is truncated"));
    };
    let [rows, columns] = [rows, columns].map(|count| u32::from_le_bytes(*count) as usize);
    check_size(files, rows, columns)?;
    ensure!(
        heights.len() == rows * columns,
        "{} heights do not fill {rows} rows of {columns}",
        heights.len()
    );
    let heights = heights.iter().map(|height| f32::from_le_bytes(*height)).collect();
    Ok(Grid { rows, columns, heights })
}

/// With no elevations it is level, and left for a program to fill.
fn from_numbers(files: &Files, field: Attributes) -> Result<Grid> {
    let (rows, columns) = (field.count("nrow", 0)? as usize, field.count("ncol", 0)? as usize);
    check_size(files, rows, columns).map_err(|error| field.tag.locate(error))?;
    let mut heights: Vec<f32> = field
        .list("elevation")?
        .into_iter()
        .map(|height| height as f32)
        .collect();
    if heights.is_empty() {
        heights.resize(rows * columns, 0.0);
    }
    if heights.len() != rows * columns {
        let count = heights.len();
        return Err(field
            .tag
            .error(format_args!("{count} elevations do not fill {rows} rows of {columns}")));
    }
    Ok(Grid::from_the_top(rows, columns, heights))
}

impl Grid {
    /// From rows as a map has them, with +y at the top.
    fn from_the_top(rows: usize, columns: usize, heights: Vec<f32>) -> Self {
        let heights = heights.rchunks(columns).flatten().copied().collect();
        Self { rows, columns, heights }
    }

    /// The heights are stretched to reach from 0 to `top`.
    fn mesh(&self, [half_x, half_y, top, base]: [f64; 4]) -> MeshData {
        let Self { rows, columns, .. } = *self;
        let lowest = self.heights.iter().copied().fold(f32::INFINITY, f32::min);
        let highest = self.heights.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        let stretch = if highest > lowest {
            top / f64::from(highest - lowest)
        } else {
            0.0
        };
        let vertex = |(number, height): (usize, &f32)| {
            let cell = dvec2((number % columns) as f64, (number / columns) as f64);
            let share = cell / dvec2((columns - 1) as f64, (rows - 1) as f64);
            let across = (2.0 * share - 1.0) * dvec2(half_x, half_y);
            DVec3::from((across, f64::from(height - lowest) * stretch)).as_vec3()
        };
        let mut positions: Vec<Vec3> = self.heights.iter().enumerate().map(vertex).collect();
        let at = |column: usize, row: usize| (row * columns + column) as u32;
        let mut triangles = Vec::new();
        let mut add_quad = |[a, b, c, d]: [u32; 4]| triangles.extend([[a, b, c], [a, c, d]]);
        for (row, column) in (1..rows).flat_map(|row| (1..columns).map(move |column| (row, column))) {
            add_quad([
                at(column - 1, row - 1),
                at(column, row - 1),
                at(column, row),
                at(column - 1, row),
            ]);
        }

        // Each side runs counter-clockwise from above, and stops short of the next corner.
        let sides: [Vec<u32>; 4] = [
            (0..columns - 1).map(|column| at(column, 0)).collect(),
            (0..rows - 1).map(|row| at(columns - 1, row)).collect(),
            (1..columns).rev().map(|column| at(column, rows - 1)).collect(),
            (1..rows).rev().map(|row| at(0, row)).collect(),
        ];
        let rim = sides.concat();
        let foot = |place: usize| (rows * columns + place % rim.len()) as u32;
        for (place, vertex) in rim.iter().enumerate() {
            positions.push(positions[*vertex as usize].with_z(-base as f32));
            add_quad([foot(place), foot(place + 1), rim[(place + 1) % rim.len()], *vertex]);
        }
        let half_way = columns + rows - 2;
        add_quad([half_way + columns - 1, half_way, columns - 1, 0].map(foot));
        MeshData::new(positions, triangles)
    }
}
