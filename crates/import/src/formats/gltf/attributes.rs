//! The numbers of a primitive's vertices, whether they lie in accessors or are compressed by Draco.

use armillary_core::error::{Result, bail, ensure};

use super::container::{Document, normalized};
use super::draco::Mesh;
use super::schema::{Attributes, Primitive, item};

pub(super) struct Vertices<'a> {
    document: &'a Document<'a>,
    accessors: &'a Attributes,
    /// The decoded mesh, and the id of each attribute in it.
    draco: Option<(Mesh, &'a Attributes)>,
}

impl<'a> Vertices<'a> {
    pub fn of(document: &'a Document<'a>, primitive: &'a Primitive) -> Result<Self> {
        let mut vertices = Self::plain(document, &primitive.attributes);
        if let Some(draco) = &primitive.extensions.draco {
            let (stream, _) = document.view(draco.buffer_view)?;
            vertices.draco = Some((Mesh::decode(stream)?, &draco.attributes));
        }
        Ok(vertices)
    }

    pub fn plain(document: &'a Document<'a>, accessors: &'a Attributes) -> Self {
        Self {
            document,
            accessors,
            draco: None,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.accessors.contains_key(name)
    }

    /// The corners of the triangles, if they are compressed too.
    pub fn corners(&self) -> Option<Vec<u32>> {
        Some(self.draco.as_ref()?.0.corners()).filter(|corners| !corners.is_empty())
    }

    /// An attribute's numbers, and how many a vertex has. There are none if it is absent.
    pub fn numbers(&self, name: &str, widths: &[usize]) -> Result<(Vec<f64>, usize)> {
        let Some(&index) = self.accessors.get(name) else {
            return Ok((Vec::new(), widths[0]));
        };
        let numbers = match self
            .draco
            .as_ref()
            .and_then(|(mesh, ids)| Some((mesh, *ids.get(name)?)))
        {
            Some((mesh, id)) => self.decoded_numbers(mesh, id, index, widths),
            None => self.document.numbers(index, widths),
        };
        numbers.map_err(|error| error.within(name))
    }

    fn decoded_numbers(&self, mesh: &Mesh, id: usize, accessor: usize, widths: &[usize]) -> Result<(Vec<f64>, usize)> {
        let accessor = item(&self.document.root.accessors, "accessor", accessor)?;
        let Some((numbers, width)) = mesh.attribute(id) else {
            bail!("its Draco stream has no attribute {id}")
        };

        ensure!(
            widths.contains(&width),
            "its Draco stream has {width} numbers for each vertex, which does not fit this use"
        );
        let numbers = numbers.into_iter().map(f64::from);
        // Draco gives whole numbers as they are. The accessor says whether they stand for shares.
        let meant = |number| {
            if accessor.normalized {
                normalized(number, accessor.component_type)
            } else {
                number
            }
        };
        Ok((numbers.map(meant).collect(), width))
    }

    pub fn vectors<const N: usize, T: From<[f32; N]>>(&self, name: &str) -> Result<Vec<T>> {
        let (numbers, _) = self.numbers(name, &[N])?;
        let (elements, _) = numbers.as_chunks::<N>();
        Ok(elements
            .iter()
            .map(|element| element.map(|number| number as f32).into())
            .collect())
    }
}
