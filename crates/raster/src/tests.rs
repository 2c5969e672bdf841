//! The encoder and the shuffles, against plain arithmetic, at every SIMD level.

use super::output::encode::SRGB;
use crate::simd::pairs::PairPlaces;
use crate::simd::shuffle::{Table, gather, gather_pairs};
use crate::simd::words::{Words, product};
use crate::simd::{SimdLevel, *};

fn at_every_level(kernel: impl Kernel + Copy + Send) {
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
                let found = SRGB.opaque(Vec3x16::all(floats(simd, linear))).to_array()[0] & 255;
                assert!((found as f32 - exact).abs() <= 0.75, "{linear} became {found}");
            }
            let beyond = SRGB.opaque(Vec3x16::splat(simd, glam::vec3(-1.0, f32::NAN, f32::INFINITY)));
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
            let (first, second) = gather_pairs(&values, indices);
            assert_eq!(
                (first.to_array(), second.to_array()),
                (within(62, 100), within(62, 101))
            );

            let mut places = PairPlaces::default();
            places.set(indices, values.len());
            let (low, high) = places.read(simd, &values.map(|value| ((value + 1000) << 16 | value) as u32));
            let as_words = |first| within(62, first).map(|value| [value as i16, value as i16 + 1]);
            assert_eq!(low.to_array(), as_words(100).as_flattened());
            assert_eq!(high.to_array(), as_words(1100).as_flattened());

            let mut triples = Vec3Table::default();
            for block in 0..4 {
                let x = to_floats(ints(simd, NUMBERS) + 16 * block);
                triples.set(
                    block as usize,
                    Vec3x16 {
                        x,
                        y: x + 100.0,
                        z: x + 200.0,
                    },
                );
            }
            for (corner, picked) in triples.pick_corners(indices, false).into_iter().enumerate() {
                for (axis, values) in picked.to_lanes().into_iter().enumerate() {
                    assert_eq!(
                        values.0,
                        wild.map(|packed| (100 * axis as i32 + (packed >> (8 * corner) & 63)) as f32)
                    );
                }
            }
        }
    }
    at_every_level(Lookups);
}

#[test]
fn fractions_in_words_are_multiplied_to_the_nearest() {
    #[derive(Clone, Copy)]
    struct Products;
    impl Kernel for Products {
        fn run<S: Simd>(self, simd: S) {
            let others: [i16; 32] = std::array::from_fn(|index| (index * 1057) as i16);
            for one in (0..=i16::MAX).step_by(7) {
                let exact = others.map(|other| (f64::from(one) * f64::from(other) / 32768.0).round() as i16);
                assert_eq!(
                    product(Words::splat(simd, one), others.simd_into(simd)).to_array(),
                    exact
                );
            }
        }
    }
    at_every_level(Products);
}

#[test]
fn what_is_not_a_number_or_out_of_range_comes_out_alike_on_every_cpu() {
    #[derive(Clone, Copy)]
    struct Oddities;
    impl Kernel for Oddities {
        fn run<S: Simd>(self, simd: S) {
            // The expected values are those of Intel's manual for MAXPS, MINPS and CVTTPS2DQ.
            let all = |value: f32| std::hint::black_box(floats(simd, value));
            assert_eq!(all(f32::NAN).at_least(2.0)[0], 2.0);
            assert_eq!(all(f32::NAN).at_most(2.0)[0], 2.0);
            assert!(all(2.0).at_least(all(f32::NAN))[0].is_nan());
            assert!(all(0.0).at_least(all(-0.0))[0].is_sign_negative());
            assert!(all(-0.0).at_most(all(0.0))[0].is_sign_positive());
            for wild in [f32::NAN, f32::INFINITY, 3e9, -3e9] {
                assert_eq!(to_ints(all(wild))[0], i32::MIN);
            }
        }
    }
    at_every_level(Oddities);
}
