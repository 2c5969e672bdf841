//! Planes and height fields, cut into the triangles that MuJoCo draws.

use armillary::asset::MeshData;
use armillary::glam::{Vec3, vec2, vec3};

use super::builder::{Builder, Vertex, flat};

/// Each line of the grid is given as its place and its texture coordinate.
pub fn plane(columns: &[[f32; 2]], rows: &[[f32; 2]]) -> MeshData {
    let mut builder = Builder::new(true);
    let cells = [columns, rows].map(|lines| lines.len().saturating_sub(1));
    builder.grid(cells, |column, row| {
        let ([x, u], [y, v]) = (columns[column], rows[row]);
        Vertex {
            position: vec3(x, y, 0.0),
            normal: Vec3::Z,
            uv: vec2(u, v),
        }
    });
    builder.finish()
}

/// Flat facets on a solid base. `size` is its half widths, the height of an elevation of 1, and the depth of the base.
pub fn height_field(heights: &[f32], size: [f32; 4], columns: usize, base_quads: usize) -> MeshData {
    let [half_x, half_y, rise, depth] = size;
    let rows = heights.len() / columns.max(1);
    let mut builder = Builder::new(false);
    if rows < 2 || columns < 2 {
        return builder.finish();
    }
    let [last_column, last_row] = [columns - 1, rows - 1];
    let from_middle = |line: usize, last: usize| line as f32 / (0.5 * last as f32) - 1.0;
    let top = |column: usize, row: usize| {
        vec3(
            half_x * from_middle(column, last_column),
            half_y * from_middle(row, last_row),
            rise * heights[row * columns + column],
        )
    };
    for row in 0..last_row {
        for column in 0..last_column {
            builder.flat_triangle([top(column, row + 1), top(column, row), top(column + 1, row + 1)]);
            builder.flat_triangle([top(column, row), top(column + 1, row), top(column + 1, row + 1)]);
        }
    }

    // Each wall runs from left to right, as it is seen from outside.
    let mut wall = |normal: Vec3, length: usize, upper_edge: &dyn Fn(usize) -> Vec3| {
        builder.grid([length, 1], |along, up| {
            let upper = upper_edge(along);
            flat(if up == 1 { upper } else { upper.with_z(-depth) }, normal)
        });
    };
    wall(Vec3::NEG_X, last_row, &|along| top(0, last_row - along));
    wall(Vec3::X, last_row, &|along| top(last_column, along));
    wall(Vec3::NEG_Y, last_column, &|along| top(along, 0));
    wall(Vec3::Y, last_column, &|along| top(last_column - along, last_row));

    builder.grid([base_quads; 2], |y, x| {
        let position = vec3(
            half_x * from_middle(x, base_quads),
            half_y * from_middle(y, base_quads),
            -depth,
        );
        flat(position, Vec3::NEG_Z)
    });
    builder.finish()
}
