//! The encoder and the shuffles, against plain arithmetic, at every SIMD level.

use super::SimdLevel;
use super::output::encode::SRGB;
use super::simd::rows::IntRow;
use super::simd::shuffle::{Pairs, Table, copy_pairs, gather, gather_pairs};
use super::simd::*;

fn at_every_level(kernel: impl Kernel + Copy) {
    for level in [SimdLevel::Auto, SimdLevel::Avx2, SimdLevel::Baseline] {
        level.dispatch(kernel);
    }
}

#[test]
fn encoding_is_within_a_quarter_of_a_level_of_rounding() {
    #[derive(Clone, Copy)]
    struct Sweep;
    impl Kernel for Sweep {
        fn run<S: Simd>(self, simd: S) {
            for linear in (0..=5000).map(|step| (step as f32 / 5000.0).powi(2)) {
                let exact = 255.0
                    * if linear <= 0.003_130_8 {
                        12.92 * linear
                    } else {
                        1.055 * linear.powf(1.0 / 2.4) - 0.055
                    };
                let found = SRGB.opaque(Triple::all(floats(simd, linear))).to_array()[0] & 255;
                assert!((found as f32 - exact).abs() <= 0.75, "{linear} became {found}");
            }
            let beyond = SRGB.opaque(Triple::splat(simd, glam::vec3(-1.0, f32::NAN, f32::INFINITY)));
            assert_eq!(beyond.to_array()[0].to_le_bytes(), [0, 0, 255, 255]);
        }
    }
    at_every_level(Sweep);
}

#[test]
fn lookups_stay_within_their_tables_for_any_index() {
    #[derive(Clone, Copy)]
    struct Lookups;
    impl Kernel for Lookups {
        fn run<S: Simd>(self, simd: S) {
            let wild = [
                0,
                1,
                15,
                16,
                31,
                32,
                47,
                62,
                63,
                64,
                65,
                1 << 20,
                i32::MAX,
                i32::MIN,
                -1,
                -64,
            ];
            let values: [i32; 64] = std::array::from_fn(|index| 100 + index as i32);
            let indices = ints(simd, wild);
            let table = Table(bytemuck::cast(values));
            assert_eq!(
                table.pick(indices).to_array(),
                wild.map(|index| 100 + index.rem_euclid(64))
            );
            assert_eq!(
                table.pick_low(indices).to_array(),
                wild.map(|index| 100 + index.rem_euclid(32))
            );
            let within = |last: u32, first: i32| wild.map(|index| first + (index as u32).min(last) as i32);
            assert_eq!(gather(&values, indices).to_array(), within(63, 100));
            let mut row = IntRow::default();
            let mut pairs = Pairs::default();
            row.set(0, indices);
            copy_pairs(simd, &values, &mut row, 1, &mut pairs);
            for (first, second) in [gather_pairs(&values, indices), pairs.get(simd, 0)] {
                assert_eq!(
                    (first.to_array(), second.to_array()),
                    (within(62, 100), within(62, 101))
                );
            }
        }
    }
    at_every_level(Lookups);
}
