//! A program's own shader, as a material holds it.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A shader that a program has written, ready for [`Material::shader`](super::Material::shader). Clones share it.
///
/// `Shader::into_handle` makes one. Only the rasterizer knows what is inside, since that depends on its SIMD levels.
#[derive(Clone, Debug)]
pub struct ShaderHandle(Arc<dyn Any + Send + Sync>);

#[doc(hidden)]
impl ShaderHandle {
    pub fn new(contents: impl Any + Send + Sync) -> Self {
        Self(Arc::new(contents))
    }

    #[inline]
    pub fn contents<T: Any>(&self) -> Option<&T> {
        self.0.downcast_ref()
    }
}

/// Two are equal if one is a clone of the other.
impl PartialEq for ShaderHandle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for ShaderHandle {}

impl Hash for ShaderHandle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).addr().hash(state);
    }
}

// A shader is only ever read, and a `Material` could cross `catch_unwind` before it held one.
impl std::panic::UnwindSafe for ShaderHandle {}
impl std::panic::RefUnwindSafe for ShaderHandle {}
