//! Loading through a file system of a program's own.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use armillary::Scene;
use armillary::scene::{Entry, FileSystem, LoadOptions, tidied};

use crate::support::*;

struct Memory(BTreeMap<PathBuf, &'static str>);

impl FileSystem for Memory {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        match self.0.get(&tidied(path)) {
            Some(text) => Ok(Entry::File(text.len() as u64)),
            None if self.names_in(path).is_empty() => Err(io::ErrorKind::NotFound.into()),
            None => Ok(Entry::Folder),
        }
    }

    fn open(&self, file: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.0[&tidied(file)].as_bytes()))
    }

    fn names_in(&self, folder: &Path) -> Vec<OsString> {
        let below = self.0.keys().filter_map(|path| path.strip_prefix(tidied(folder)).ok());
        let mut names: Vec<OsString> = below.filter_map(|rest| Some(rest.iter().next()?.to_owned())).collect();
        names.dedup();
        names
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        (name == "ROS_PACKAGE_PATH").then(|| "/far/away/ros".into())
    }
}

fn memory(files: &[(&str, &'static str)]) -> Arc<Memory> {
    Arc::new(Memory(files.iter().map(|(path, text)| (path.into(), *text)).collect()))
}

#[test]
fn a_scene_its_xacro_its_package_and_its_mesh_all_come_from_it() {
    let robot = r#"<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">
        <xacro:include filename="$(find hand)/parts/*.xacro"/></robot>"#;
    let palm = r#"<robot><link name="palm"><visual><geometry>
        <mesh filename="package://hand/meshes/PALM.obj"/></geometry></visual></link></robot>"#;
    let files = memory(&[
        ("/game/level.ron", r#"Scene(nodes: [(model: "../robots/robot.xacro")])"#),
        ("/robots/robot.xacro", robot),
        (
            "/far/away/ros/renamed/package.xml",
            "<package><name>hand</name></package>",
        ),
        ("/far/away/ros/renamed/parts/palm.xacro", palm),
        (
            "/far/away/ros/renamed/meshes/palm.obj",
            "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n",
        ),
    ]);
    let scene = Scene::load_from(files, "/game/level.ron", &LoadOptions::default()).unwrap();
    assert_eq!(scene.warnings(), []);
    assert_eq!(scene.triangle_count(), 2);
}

#[test]
fn what_is_only_on_the_disk_is_not_found() {
    let folder = Folder::new();
    let on_disk = folder.write("scene.ron", "Scene()");
    let refusal = Scene::load_from(memory(&[]), on_disk, &LoadOptions::default()).unwrap_err();
    assert_says(&refusal.to_string(), &["scene.ron", "cannot find"]);
}
