//! The sources of light, what stands in their way, and the formulas by which a surface answers.
//!
//! | What | File |
//! | --- | --- |
//! | Directional, point and spot lights | `lamp` |
//! | Light from all around | `environment`, `panorama` |
//! | What dims them | `shadow`, `eclipse`, `ssao`, `fog` |
//! | How a surface reflects them | `brdf`, `blinn_phong` |

pub(crate) mod blinn_phong;
pub(crate) mod brdf;
pub(crate) mod eclipse;
pub(crate) mod environment;
pub(crate) mod fog;
pub(crate) mod lamp;
pub(crate) mod panorama;
pub(crate) mod shadow;
pub(crate) mod ssao;
