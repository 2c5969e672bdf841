//! Where an element was written, and the chain of macros and includes by which it was reached.

use std::sync::Arc;

use armillary_core::error::Error;

use crate::Source;

/// Of a longer chain, only this many links at each end are shown.
const LINKS_SHOWN_AT_EACH_END: usize = 5;

#[derive(Clone)]
pub(super) struct Origin {
    pub source: Arc<Source>,
    pub offset: usize,
    pub via: Option<Arc<Link>>,
}

/// One step of the chain, such as the call of a macro.
pub(super) struct Link {
    what: String,
    origin: Origin,
}

impl Origin {
    pub fn start_of(source: &Arc<Source>) -> Self {
        Self {
            source: source.clone(),
            offset: 0,
            via: None,
        }
    }

    /// The chain of whatever is reached from here.
    pub fn leading_on(&self, what: String) -> Option<Arc<Link>> {
        let origin = self.clone();
        Some(Arc::new(Link { what, origin }))
    }

    pub fn reached(&self, via: &Option<Arc<Link>>) -> Self {
        Self {
            via: via.clone(),
            ..self.clone()
        }
    }

    pub fn blame(&self, error: Error) -> Error {
        let mut error = self.source.error_at(self.offset, error);
        let links: Vec<&Link> = std::iter::successors(self.via.as_deref(), |link| link.origin.via.as_deref()).collect();
        let left_out = LINKS_SHOWN_AT_EACH_END..links.len().saturating_sub(LINKS_SHOWN_AT_EACH_END);
        for (number, Link { what, origin }) in links.into_iter().enumerate() {
            if !left_out.contains(&number) {
                let (line, column) = origin.source.position(origin.offset);
                error = error.within(format_args!(
                    "{what} at {}:{line}:{column}",
                    origin.source.path.display()
                ));
            } else if number == left_out.start {
                error = error.within(format_args!("{} more", left_out.len()));
            }
        }
        error
    }
}
