//! Paths and postures of a flat arm, whose distances to its obstacles are worked out here.

use armillary::Engine;
use armillary::contact::Blocked;
use armillary::glam::{DVec2, dvec2, dvec3};
use armillary::motion::ik::{Chain, Target};

use crate::support::*;

const LINK_RADIUS: f64 = 0.02;
/// Far thinner than the steps at which a search samples its way.
const POST_RADIUS: f64 = 0.001;

/// Two links of a metre in the plane z = 0, among posts along z.
fn cell(posts: &[DVec2]) -> Engine {
    let post = |at: &DVec2| {
        let place = format!("[Translate({:?}, {:?}, 0), RotateX(90)]", at.x, at.y);
        format!(r#"(title: "post", transform: {place}, mesh: Cylinder(radius: {POST_RADIUS})),"#)
    };
    let posts: String = posts.iter().map(post).collect();
    scene(&format!(
        r#"prefabs: {{"link": (transform: [Translate(0.5, 0, 0), RotateZ(90)], mesh: Capsule(radius: {LINK_RADIUS}))}},
        nodes: [{posts}
            (name: "shoulder", joint: Revolute(axis: (0, 0, 1), limits: (-170, 170)), prefab: "link", children: [
                (name: "elbow", transform: [Translate(1, 0, 0)], joint: Revolute(axis: (0, 0, 1), limits: (-160, 160)), prefab: "link",
                    children: [(name: "tip", transform: [Translate(1, 0, 0)])]),
            ]),
            (name: "another robot", transform: [Translate(0, 0, 9)], joint: Revolute(), mesh: Box()),
        ]"#
    ))
}

fn gap(posts: &[DVec2], shoulder: f64, elbow: f64) -> f64 {
    let joint = DVec2::from_angle(shoulder);
    let links = [(DVec2::ZERO, joint), (joint, DVec2::from_angle(shoulder + elbow))];
    let to_link = |post: DVec2, (start, along): (DVec2, DVec2)| {
        post.distance(start + along * (post - start).dot(along).clamp(0.0, 1.0))
    };
    let gaps = posts.iter().flat_map(|post| links.map(|link| to_link(*post, link)));
    gaps.fold(f64::INFINITY, f64::min) - LINK_RADIUS - POST_RADIUS
}

#[test]
fn a_path_is_clear_of_thin_posts_all_along_smooth_and_the_same_for_a_seed() {
    let posts = [dvec2(1.3, 0.9), dvec2(0.1, 1.4), dvec2(-0.9, 1.3)];
    let engine = cell(&posts);
    let goal = [2.8, 0.0, 0.0];
    let plan = |seed| engine.plan(&engine.joints(), &goal, seed).unwrap().unwrap();
    for seed in 0..10 {
        let path = plan(seed);
        assert_eq!((&path[0][..], &path[path.len() - 1][..]), (&[0.0; 3][..], &goal[..]));
        assert!(path.iter().all(|posture| posture[2] == 0.0), "the other robot moved");
        let points: Vec<DVec2> = path.iter().map(|posture| dvec2(posture[0], posture[1])).collect();
        for [from, to] in points.array_windows() {
            for step in 0..=1000 {
                let at = from.lerp(*to, f64::from(step) / 1000.0);
                assert!(gap(&posts, at.x, at.y) > 0.0, "seed {seed} touches at {at}");
            }
        }
        let turns = points.array_windows().map(|[a, b, c]| (b - a).angle_to(c - b).abs());
        assert!(turns.fold(0.0, f64::max) < 1.2, "seed {seed} has a sharp corner");
    }
    assert_eq!(plan(3), plan(3));
    assert_ne!(plan(3), plan(4));
}

#[test]
fn a_plan_says_why_there_is_no_path() {
    let mut engine = cell(&[dvec2(0.0, 0.5)]);
    let joints = engine.joint_list(["shoulder", "elbow"]).unwrap();
    let touching = [engine.entity_of(1).unwrap(), engine.node("shoulder").unwrap()];
    let is_that_pair = |nodes: [_; 2]| touching.iter().all(|node| nodes.contains(node));
    let quarter = std::f64::consts::FRAC_PI_2;
    assert_eq!(engine.plan(&joints, &[1.0, 1.0], 0).unwrap().unwrap().len(), 2);
    assert_eq!(engine.plan(&joints, &[2.5, 0.0], 0).unwrap(), Err(Blocked::NoWayFound));
    assert!(
        matches!(engine.plan(&joints, &[quarter, 0.0], 0).unwrap(), Err(Blocked::AtGoal(nodes)) if is_that_pair(nodes))
    );
    assert_says(
        &engine.plan(&joints, &[3.1, 0.0], 0).unwrap_err().to_string(),
        &["`shoulder`", "limits"],
    );
    assert_says(
        &engine.plan(&joints, &[0.0], 0).unwrap_err().to_string(),
        &["1 values", "2 joints"],
    );
    engine.set_joint("shoulder", quarter).unwrap();
    engine.settle();
    assert!(
        matches!(engine.plan(&joints, &[0.0, 0.0], 0).unwrap(), Err(Blocked::AtStart(nodes)) if is_that_pair(nodes))
    );
}

#[test]
fn inverse_kinematics_bends_the_elbow_away_from_a_post() {
    // The tip reaches (1, 1) with its elbow at (1, 0) or at (0, 1).
    let target = Target::position(dvec3(1.0, 1.0, 0.0));
    let posts = [dvec2(1.0, 0.5)];
    let engine = cell(&posts);
    let tip = engine.node("tip").unwrap();
    let careless = Chain::new(engine.world(), tip).unwrap().solve(&target);
    assert!(gap(&posts, careless.joints[0].1, careless.joints[1].1) < 0.0);
    let careful = engine.solve_clear(tip, &target).unwrap();
    assert!(careful.reached);
    assert!(
        (careful.joints[0].1.to_degrees() - 90.0).abs() < 1e-3
            && (careful.joints[1].1.to_degrees() + 90.0).abs() < 1e-3
    );

    let posts = [dvec2(1.0, 0.5), dvec2(0.5, 1.0)];
    let engine = cell(&posts);
    let hopeless = engine.solve_clear(engine.node("tip").unwrap(), &target).unwrap();
    assert!(!hopeless.reached && gap(&posts, hopeless.joints[0].1, hopeless.joints[1].1) > 0.0);
}

#[test]
fn the_command_can_avoid_collisions() {
    let folder = Folder::new();
    let in_the_pedestal = "ik robot-arm --tip tool --target 0.05,0.06,0";
    folder.exits(0, in_the_pedestal);
    let (_, errors) = folder.exits(1, &format!("{in_the_pedestal} --avoid-collisions"));
    assert_says(&errors, &["without a collision"]);
    folder.exits(0, "ik robot-arm --tip tool --target -0.3,0.4,0.4 --avoid-collisions");
}
