//! `<xacro:include>`, and the reading of any file that a xacro names.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use armillary_core::error::{Error, ErrorKind, Result};

use super::expander::{Context, Expander, SLOW_STEP};
use super::python::Value;
use super::scope::{Meaning, Sort};
use super::tree::Tag;
use crate::Source;

impl Expander<'_> {
    pub(super) fn include(&mut self, tag: &Tag, out: &mut Tag) -> Result<()> {
        let written = self.substituted(tag.required("filename")?)?;
        let is_optional = self.switch(tag, "optional", false)?;
        let mut scope = self.context.scope;
        if let Some(name) = tag.attribute("ns").filter(|name| !name.is_empty()) {
            let name = self.substituted(name)?;
            let namespace = self.scopes.open(scope, true)?;
            self.scopes.set(
                scope,
                Sort::Property,
                &name,
                Meaning::Value(Value::Namespace(namespace)),
            )?;
            scope = namespace;
        }
        for path in self.included_files(&written, is_optional)? {
            let file = self.source(&path)?;
            let root = self.tree(&file)?;
            self.lift_declarations(&root, out)?;
            let via = self.here.leading_on("the include".to_owned());
            self.within(Context { scope, file, via }, |expander| {
                expander.here = root.origin.reached(&expander.context.via);
                expander.contents(&root, out)
            })?;
        }
        Ok(())
    }

    fn included_files(&mut self, written: &str, is_optional: bool) -> Result<Vec<PathBuf>> {
        let missing = match self.find(written) {
            Ok(path) => return Ok(vec![path]),
            Err(missing) => missing,
        };
        if !matches!(missing.kind(), ErrorKind::FileNotFound | ErrorKind::PackageNotFound) {
            return Err(missing);
        }
        let is_a_pattern = written.contains(['*', '?', '[']) && missing.kind() == ErrorKind::FileNotFound;
        if !is_a_pattern {
            return if is_optional { Ok(Vec::new()) } else { Err(missing) };
        }
        self.heap.charge(10 * SLOW_STEP)?;
        let paths = self.files.matching(written, &self.context.file.path);
        if paths.is_empty() && !is_optional {
            self.warn(Error::new(format_args!("no file matches `{written}`")))?;
        }
        Ok(paths)
    }

    /// The file that a path means, from the file that is being included.
    pub(super) fn find(&mut self, written: &str) -> Result<PathBuf> {
        let key = (self.context.file.path.clone(), written.to_owned());
        self.heap.charge_each(8 + written.len())?;
        if let Some(path) = self.found.get(&key) {
            return Ok(path.clone());
        }
        self.heap.charge(SLOW_STEP)?;
        let path = self.files.find(written, &key.0)?;
        // Otherwise a file that includes `./itself` would have a new name each time.
        let path: PathBuf = path.components().collect();
        self.found.insert(key, path.clone());
        Ok(path)
    }

    pub(super) fn source(&mut self, path: &Path) -> Result<Arc<Source>> {
        let identity = self.files.identity(path);
        if let Some(source) = self.sources.get(&identity) {
            return Ok(source.clone());
        }
        let source = Arc::new(self.files.text(path)?);
        self.allow_for(&source);
        self.sources.insert(identity, source.clone());
        Ok(source)
    }

    fn tree(&mut self, source: &Arc<Source>) -> Result<Rc<Tag>> {
        if !self.trees.contains_key(&source.path) {
            self.trees.insert(source.path.clone(), Tag::read(source)?);
        }
        Ok(self.trees[&source.path].clone())
    }
}
