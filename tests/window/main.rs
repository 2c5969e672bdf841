//! The real window, on an X server of its own, with real key presses and made-up pads.
//!
//! These need Xvfb, xdotool, setxkbmap, Openbox and a C compiler, which `scripts/setup` installs. Without them each is reported as ignored.
//! Rust's own harness cannot decide that while it runs, so the tests are listed here.

mod building;
mod command;
mod controls_table;
mod desktop;
mod faults;
mod habits;
#[path = "../suite/models.rs"]
#[allow(dead_code, reason = "the other suite uses the rest")]
mod models;
mod mouse;
mod pads;
mod player;
mod probe;
mod programs;
#[path = "../suite/support.rs"]
#[allow(dead_code, reason = "the other suite uses the rest")]
mod support;
mod widgets;
mod workbench;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

/// A trial for each function, by its name. One that is left out is dead code, and the compiler says so.
macro_rules! trials {
    ($($(#[$condition:meta])? $file:ident::$test:ident,)*) => {
        [$($(#[$condition])? trial(concat!(stringify!($file), "::", stringify!($test)), $file::$test),)*]
    };
}

fn trial(name: &str, test: fn()) -> Trial {
    Trial::test(name, move || {
        test();
        Ok(())
    })
}

fn main() -> ExitCode {
    if let Ok(observes) = std::env::var(probe::VARIABLE) {
        probe::program(&observes);
        return ExitCode::SUCCESS;
    }
    let trials = trials![
        building::a_jointed_desk_lamp_is_built_by_mouse_alone,
        building::the_inspector_edits_a_lens_and_a_light,
        building::a_model_file_is_added_and_the_tree_reparents_by_a_drag,
        command::keys_change_the_picture_under_each_presenter,
        command::a_window_that_is_resized_in_the_middle_of_a_frame_goes_on,
        command::with_no_adapter_softbuffer_takes_over_and_says_so,
        command::a_person_selects_slides_and_saves_with_the_inspector_open,
        command::a_window_destroyed_from_outside_ends_the_program_calmly,
        #[cfg(feature = "gamepad")]
        command::the_d_pad_wakes_a_window_at_rest_and_lets_it_rest_again,
        command::a_model_stands_on_a_ground_until_that_is_switched_off,
        command::a_click_on_a_moment_shows_its_eclipse,
        controls_table::every_row_works_with_keyboard_and_mouse,
        #[cfg(feature = "gamepad")]
        controls_table::every_row_works_with_an_xbox_pad,
        #[cfg(feature = "gamepad")]
        controls_table::every_row_works_with_a_pad_that_no_database_knows,
        faults::an_arm_that_starts_at_its_elbows_limit_follows_a_drag_right_and_down,
        faults::the_wheel_stops_above_the_earth_and_framing_brings_back_the_whole_system,
        faults::a_landing_by_night_offers_daylight_and_an_orbit_stays_above_the_ground,
        faults::saves_are_followed_after_the_folder_is_deleted_or_renamed_and_made_again,
        faults::reloaded_never_stands_beside_a_newer_error,
        faults::the_inspector_leaves_most_of_a_small_window_and_grows_back_with_it,
        faults::the_inspector_shows_the_matrix_that_a_student_works_out,
        faults::a_label_stays_put_while_something_passes_under_it,
        faults::with_ctrl_a_french_keyboard_goes_by_its_own_letters,
        faults::a_double_click_stands_on_a_world_and_the_panel_moves_and_aims,
        habits::a_click_selects_what_has_a_name_a_second_goes_deeper_and_handles_move_and_turn_it,
        habits::save_as_keeps_the_pose_and_asks_before_it_overwrites,
        habits::two_steps_can_be_swapped_in_the_inspector_and_that_undone,
        habits::leaving_with_a_moved_node_asks_first,
        habits::leaving_with_a_posed_joint_offers_to_save_it,
        habits::the_bar_and_the_corner_axes_work_by_mouse_alone,
        habits::the_scene_menu_has_the_built_in_ones_the_own_file_and_recent_ones,
        habits::a_robots_collision_shapes_frames_axes_and_masses_can_be_switched_on,
        habits::a_keyframe_takes_the_place_of_what_was_posed,
        habits::a_clip_can_be_chosen_even_in_a_placed_model_and_is_saved,
        habits::a_pointer_that_only_hovers_lights_a_handle_and_the_window_rests_again,
        programs::a_system_runs_once_a_tick_with_the_observer_open_and_clicks_arriving,
        #[cfg(feature = "gamepad")]
        programs::a_system_sees_every_pad,
        programs::a_programs_own_panel_works_and_its_command_grabs_the_cursor,
        workbench::recorded_clicks_stack_three_blocks,
        workbench::the_buttons_and_drags_work_by_mouse_alone,
    ];

    let has_tools = desktop::has_tools();
    if !has_tools {
        // `scripts/test` sets this, so that CI cannot skip them.
        assert!(
            std::env::var_os("ARMILLARY_TEST_WINDOW").is_none(),
            "Xvfb, xdotool, setxkbmap, openbox and cc are needed"
        );
        eprintln!("The window's tests are skipped: Xvfb, xdotool, setxkbmap, openbox or cc is missing.");
    }
    let trials = trials.map(|trial| trial.with_ignored_flag(!has_tools));
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit_code()
}
