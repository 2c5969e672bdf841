//! Copies each instance into one flat list of nodes, gives them unique names, and follows references by name.

use std::ops::Range;
use std::sync::Arc;

use armillary_core::geometry::Quartic;
use armillary_core::memory::room_for;
use armillary_import::{Files, Follows};
use foldhash::HashMap;

use super::built_in;
use super::pose::{Opening, Posing};
use super::template::{Link, LinkKind, Template};
use super::upright::Turn;
use crate::error::{Error, Result, ensure};
use crate::hierarchy::find_by_name;
use crate::scene::model::{Grip, Model, Node};

/// A scene's flat list of nodes, and how it opens.
pub(super) struct Expanded {
    pub model: Model,
    /// The default camera: that of the pose, or else the file's own first, or else the first in anything that it places.
    pub camera: Option<usize>,
    /// Whether it is of that last kind.
    pub is_camera_borrowed: bool,
    pub opening: Opening,
}

/// Roughly, in this list and then as an entity.
const BYTES_FOR_A_NODE: usize = 640;

pub(super) fn expand(files: &Files, template: &Template) -> Result<Expanded> {
    let room = room_for(
        template.size * BYTES_FOR_A_NODE,
        format_args!("{} nodes", template.size),
    );
    let _room = room.map_err(|error| error.in_file(&files.record().root))?;
    let mut expansion = Expansion {
        files,
        nodes: Vec::with_capacity(template.size),
        names: Names::default(),
        joints: Names::default(),
        giving_way: HashMap::default(),
        opening: Opening::default(),
    };
    let own = expansion.place(template, None, "")?;
    let Expansion { nodes, opening, .. } = expansion;
    check_standpoints(&nodes).map_err(|error| error.in_contents_of(&template.source.path))?;
    let has_camera = |node: &usize| {
        nodes[*node]
            .extras
            .as_ref()
            .is_some_and(|extras| extras.camera.is_some_and(|camera| !camera.is_on_request))
    };
    let own_camera = opening.camera.or(own.iter().copied().find(has_camera));
    files.record().node_count = nodes.len();
    files.record().places = own;
    Ok(Expanded {
        camera: own_camera.or_else(|| (0..nodes.len()).find(has_camera)),
        is_camera_borrowed: own_camera.is_none() && !opening.has_viewpoint(),
        model: Model { nodes },
        opening,
    })
}

fn check_standpoints(nodes: &[Node]) -> Result<()> {
    for (place, node) in nodes.iter().enumerate() {
        let stands = node.extras.as_ref().is_some_and(|extras| extras.standpoint.is_some());
        ensure!(
            !stands || Model::body_at_or_above(nodes, node.parent).is_some(),
            "{} has a `standpoint`, but is not under a node with a `body` to stand on",
            node.name
                .as_ref()
                .map_or(format!("node {} in file order", place + 1), |name| format!("`{name}`"))
        );
    }
    Ok(())
}

/// An error about a cycle names no more than this many of its members.
const MOST_NAMES_SHOWN: usize = 6;

/// The names that are taken.
#[derive(Default)]
struct Names(HashMap<String, Claim>);

struct Claim {
    /// The node that holds the name.
    node: usize,
    /// How often the name was wanted.
    times: usize,
}

impl Names {
    /// The name itself, or the name and `#2`, `#3` and so on if it is taken.
    fn claim(&mut self, mut name: String, node: usize) -> String {
        while let Some(Claim { times, .. }) = self.0.get_mut(&name) {
            *times += 1;
            name = format!("{name}#{times}");
        }
        self.0.insert(name.clone(), Claim { node, times: 1 });
        name
    }
}

struct Expansion<'a> {
    files: &'a Files,
    nodes: Vec<Node>,
    names: Names,
    joints: Names,
    /// The nodes that give their names up to a later one which wants them.
    giving_way: HashMap<String, usize>,
    /// What the outermost file's pose says.
    opening: Opening,
}

impl Expansion<'_> {
    /// Returns where the template's own nodes went.
    fn place(&mut self, template: &Template, host: Option<usize>, scope: &str) -> Result<Vec<usize>> {
        let first = self.nodes.len();
        let mut places = Vec::with_capacity(template.nodes.len());
        let mut instances = template.instances.iter().peekable();
        let mut unnamed = HashMap::default();
        // For each node that places something: the nodes that came of it, and the start of their names.
        let mut spans = HashMap::default();
        for (number, node) in template.nodes.iter().enumerate() {
            let here = self.nodes.len();
            let mut node = node.clone();
            node.name = node.name.map(|name| self.name_node(template, scope, &name));
            if let Some(joint) = node.extras.as_mut().and_then(|extras| extras.joint.as_mut()) {
                joint.name = self.joints.claim(format!("{scope}{}", joint.name), here);
            }
            places.push(here);
            self.nodes.push(node);
            while let Some(instance) = instances.next_if(|instance| instance.host == number) {
                let times: &mut usize = unnamed.entry(&instance.name).or_default();
                *times += usize::from(self.nodes[here].name.is_none());
                // The first nameless instance shares its host's scope. Later ones need their own.
                let inner = match &self.nodes[here].name {
                    Some(name) => format!("{name}/"),
                    None if *times == 1 => scope.to_owned(),
                    None => format!("{scope}{}#{times}/", instance.name),
                };
                self.place(&instance.template, Some(here), &inner)?;
                self.nodes[here].is_host = host.is_none();
                self.nodes[here].file_up = instance.template.file_up.zip(template.up);
                if let Some((inside, outside)) = instance.template.up.zip(template.up)
                    && let Some(turn) = Turn::between(inside, outside)
                {
                    turn.nodes(&mut self.nodes[here + 1..], Some(here));
                }
                let mut posing = Posing {
                    files: self.files,
                    source: &template.source,
                    nodes: &mut self.nodes,
                    first: here + 1,
                    host: Some(here),
                    scope: &inner,
                };
                posing.set_steps(&instance.transforms)?;
                if !template.links.is_empty() {
                    spans.insert(number, (here + 1..self.nodes.len(), inner));
                }
            }
        }
        for here in &places {
            let node = &mut self.nodes[*here];
            node.renumber(|number| places[number]);
            node.parent = node.parent.or(host);
        }
        for link in &template.links {
            let (range, scope) = match (&link.kind, spans.get(&link.node)) {
                (LinkKind::JointValue(_) | LinkKind::JointTrack(_), Some((range, inner))) => {
                    (range.clone(), inner.as_str())
                }
                _ => (first..self.nodes.len(), scope),
            };
            self.follow(template, link, places[link.node], range, scope)
                .map_err(|error| template.source.error_on(&link.name, error))?;
        }
        if !template.links.is_empty() {
            self.refuse_cycles(template, first, &places)?;
        }
        if let Some(pose) = &template.pose {
            let mut posing = Posing {
                files: self.files,
                source: &template.source,
                nodes: &mut self.nodes,
                first,
                host,
                scope,
            };
            let opening = posing.apply(pose)?;
            if host.is_none() {
                self.opening = opening;
            }
        }
        Ok(places)
    }

    /// A unique name for the next node.
    fn name_node(&mut self, template: &Template, scope: &str, own_name: &str) -> String {
        let here = self.nodes.len();
        let wanted = format!("{scope}{own_name}");
        if let Some(holder) = self.giving_way.remove(&wanted) {
            self.nodes[holder].name = Some(self.names.claim(wanted.clone(), holder));
            self.names.0.entry(wanted.clone()).and_modify(|claim| claim.node = here);
            return wanted;
        }
        let name = self.names.claim(wanted, here);
        if built_in::gives_way(&template.source.path, own_name) {
            self.giving_way.insert(name.clone(), here);
        }
        name
    }

    fn find(&self, wants_joint: bool, wanted: &str, range: Range<usize>, scope: &str) -> Result<usize> {
        let (kind, table) = if wants_joint {
            ("joint", &self.joints)
        } else {
            ("node", &self.names)
        };
        if let Some(claim) = table.0.get(&format!("{scope}{wanted}"))
            && range.contains(&claim.node)
        {
            return Ok(claim.node);
        }
        let name = |node: usize| {
            if wants_joint {
                self.nodes[node].joint().map(|joint| joint.name())
            } else {
                self.nodes[node].name.as_deref()
            }
        };
        find_by_name(
            kind,
            wanted,
            range.filter_map(|node| Some((name(node)?.strip_prefix(scope)?, node))),
        )
    }

    fn follow(
        &mut self,
        template: &Template,
        link: &Link,
        node: usize,
        range: Range<usize>,
        scope: &str,
    ) -> Result<()> {
        let other = self.find(link.kind.names_a_joint(), &link.name.text, range, scope)?;
        let unit = self.nodes[other].joint().map_or(1.0, |joint| joint.kind().unit_size());
        match (
            &link.kind,
            self.nodes[other]
                .extras
                .as_mut()
                .and_then(|extras| extras.joint.as_mut()),
        ) {
            (LinkKind::Parent, _) => self.nodes[node].parent = Some(other),
            (LinkKind::UnseenByLidar, _) => self.nodes[node].extras().unseen_by_lidar.push(other),
            (LinkKind::Excused, _) => self.nodes[node].extras().excused.push(other),
            (LinkKind::Tracked, _) => {
                if let Some(standpoint) = &mut self.nodes[node].extras().standpoint {
                    standpoint.tracks = Some(other);
                }
            }
            (LinkKind::StackingSite, _) => self.nodes[node].gripper().stacks_at.push(other),
            (&LinkKind::Jaws { open, closed }, Some(joint)) => {
                let (low, high) = joint.limits();
                let [open, closed] =
                    [(open, high), (closed, low)].map(|(own, limit)| own.map_or(limit, |own| own * unit));
                ensure!(
                    (open - closed).is_normal() && joint.limit_warning(open).or(joint.limit_warning(closed)).is_none(),
                    "a gripper needs two different values of this joint within its limits, as `open` and `closed`"
                );
                let gripper = self.nodes[node].gripper();
                (gripper.joint, gripper.open, gripper.closed) = (other, open, closed);
            }
            (&LinkKind::Grip { from, until }, _) => {
                ensure!(other != node, "a node cannot carry itself");
                self.nodes[node].extras().grips.push(Grip { by: other, from, until });
            }
            (&LinkKind::Mimic { multiplier, offset }, _) => {
                let own_unit = self.nodes[node].joint().map_or(1.0, |joint| joint.kind().unit_size());
                let follows = Follows {
                    leader: other,
                    coupling: Quartic::line(multiplier * own_unit / unit, offset * own_unit),
                };
                self.nodes[node].extras().follows = Some(follows);
            }
            (LinkKind::JointValue(value), Some(joint)) => {
                if let Some(complaint) = joint.limit_warning(value * unit) {
                    self.files.warn(template.source.error_on(&link.name, complaint));
                }
                joint.initial = joint.clamped(value * unit);
                joint.track = None;
                joint.release();
            }
            (LinkKind::JointTrack(track), Some(joint)) => joint.track = Some(Arc::new(track.clone().scaled(unit))),
            (_, None) => {}
        }
        Ok(())
    }

    fn refuse_cycles(&self, template: &Template, first: usize, places: &[usize]) -> Result<()> {
        let refuse = |member: Option<usize>, next: fn(&Node) -> Option<usize>, what: &str| {
            let Some(member) = member else { return Ok(()) };
            let onwards = std::iter::successors(next(&self.nodes[member]), |node| next(&self.nodes[*node]))
                .take_while(|node| *node != member);
            let cycle: Vec<usize> = [member].into_iter().chain(onwards).collect();
            let names: Vec<&str> = cycle
                .iter()
                .filter_map(|node| self.nodes[*node].name.as_deref())
                .take(MOST_NAMES_SHOWN)
                .collect();
            let error = Error::new(format_args!("{what} form a cycle through `{}`", names.join("`, `")));
            let members: foldhash::HashSet<usize> = cycle.into_iter().collect();
            let link = template
                .links
                .iter()
                .find(|link| members.contains(&places[link.node]))
                .unwrap_or(&template.links[0]);
            Err(template.source.error_on(&link.name, error))
        };
        refuse(
            Model::parent_cycle(&self.nodes, first),
            |node| node.parent,
            "the parents",
        )?;
        refuse(
            Model::mimic_cycle(&self.nodes, first),
            |node| Some(node.follows()?.leader),
            "the mimic joints",
        )
    }
}
