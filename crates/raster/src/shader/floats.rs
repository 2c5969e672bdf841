//! Sixteen numbers that are worked on at once.
//!
//! These are plain arrays, so a shader needs no generics. The compiler turns their loops into vector instructions.
//! Only operations that IEEE 754 rounds exactly are used, so that every processor gives the same bits.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, TAU};
use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, DivAssign, Mul, MulAssign, Neg, Not, Sub, SubAssign};

use crate::simd::MANTISSA_BITS;

/// How many pixels a shader colours in one call. Each has one *lane* of every value.
pub const LANES: usize = armillary_core::asset::meshlet::LANES;

/// Adding this and taking it away again rounds a float below 2²² to a whole number.
const ROUNDER: f32 = 1.5 * (1 << MANTISSA_BITS) as f32;

/// One number for each of sixteen pixels. Any operator or method that takes another takes an `f32` too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Floats(pub [f32; LANES]);

/// A yes or a no for each of sixteen pixels. Combine them with `&`, `|` and `!`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask([u32; LANES]);

/// An array of what an expression gives in each lane. Unlike `array::from_fn`, it is sure to be inlined.
macro_rules! each_lane {
    (|$lane:ident| $value:expr) => {{
        let mut all = [Default::default(); LANES];
        for ($lane, one) in all.iter_mut().enumerate() {
            *one = $value;
        }
        all
    }};
}

impl Floats {
    /// The same number in every lane.
    #[inline(always)]
    pub const fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    /// Runs any function on each lane. Those of `f32`, such as `atan`, may differ from one machine to the next.
    #[inline(always)]
    pub fn map(self, function: impl Fn(f32) -> f32) -> Self {
        Self(each_lane!(|lane| function(self.0[lane])))
    }

    /// The lesser of two. If this one is not a number, it is the other.
    #[inline(always)]
    pub fn min(self, other: impl Into<Self>) -> Self {
        let [one, other] = [self.0, other.into().0];
        Self(each_lane!(|lane| if one[lane] < other[lane] {
            one[lane]
        } else {
            other[lane]
        }))
    }

    /// The greater of two. If this one is not a number, it is the other.
    #[inline(always)]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let [one, other] = [self.0, other.into().0];
        Self(each_lane!(|lane| if one[lane] > other[lane] {
            one[lane]
        } else {
            other[lane]
        }))
    }

    /// Keeps it between two bounds.
    #[inline(always)]
    pub fn clamp(self, least: impl Into<Self>, most: impl Into<Self>) -> Self {
        self.max(least).min(most)
    }

    /// Keeps it between 0 and 1.
    #[inline(always)]
    pub fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    /// Without its sign.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.map(f32::abs)
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.map(f32::sqrt)
    }

    /// The whole number at or below it.
    #[inline(always)]
    pub fn floor(self) -> Self {
        self.map(f32::floor)
    }

    /// How far it is above its [`floor`](Self::floor).
    #[inline(always)]
    pub fn fract(self) -> Self {
        self - self.floor()
    }

    /// This share of the way to another.
    #[inline(always)]
    pub fn lerp(self, other: impl Into<Self>, share: impl Into<Self>) -> Self {
        self + (other.into() - self) * share.into()
    }

    /// Rises smoothly from 0, where it is at `start`, to 1, where it is at `end`.
    #[inline(always)]
    pub fn smoothstep(self, start: impl Into<Self>, end: impl Into<Self>) -> Self {
        let start = start.into();
        let share = ((self - start) / (end.into() - start)).saturate();
        share * share * (3.0 - 2.0 * share)
    }

    /// The sine of an angle in radians. It is within 0.00001 for an angle of up to 50.
    #[inline(always)]
    pub fn sin(self) -> Self {
        let turns = self * TAU.recip();
        let angle = (turns - turns.rounded()) * TAU;
        // The sine is the same on either side of a right angle, which brings the angle to within one.
        let angle = angle.min(2.0 * FRAC_PI_2 - angle).max(-2.0 * FRAC_PI_2 - angle);
        // Taylor's series.
        let squared = angle * angle;
        angle
            * squared.polynomial([
                1.0,
                -1.0 / 6.0,
                1.0 / 120.0,
                -1.0 / 5040.0,
                1.0 / 362_880.0,
                -1.0 / 39_916_800.0,
            ])
    }

    /// The cosine of an angle in radians, as precise as [`sin`](Self::sin).
    #[inline(always)]
    pub fn cos(self) -> Self {
        (self + FRAC_PI_2).sin()
    }

    /// Two to this power, which is first kept between -126 and 127.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        /// What is added to an f32's exponent where it is stored.
        const BIAS: f32 = 127.0;
        let power = self.clamp(1.0 - BIAS, BIAS);
        let whole = power.rounded();
        // Beside the rounder, a whole number lies in a float's lowest bits.
        let scale = (whole + (BIAS + ROUNDER)).map(|biased| f32::from_bits(biased.to_bits() << MANTISSA_BITS));
        // Taylor's series for eˣ, with x within ±0.35.
        scale * ((power - whole) * LN_2).polynomial([1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0])
    }

    /// e to this power.
    #[inline(always)]
    pub fn exp(self) -> Self {
        (self * LOG2_E).exp2()
    }

    /// The logarithm to the base 2. It is -126 for a number that is not above 0.
    #[inline(always)]
    pub fn log2(self) -> Self {
        // Take out the nearest power of two, which leaves a number between √½ and √2.
        let value = self.max(f32::MIN_POSITIVE);
        let octave_of = |value: f32| (value.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
        let rest =
            value.map(|value| f32::from_bits((value.to_bits() as i32 - (octave_of(value) << MANTISSA_BITS)) as u32));
        // ln(x) = 2 (t + t³/3 + t⁵/5 + ...), where t = (x - 1) / (x + 1).
        let t = (rest - 1.0) / (rest + 1.0);
        let series = (t * t).polynomial([1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0]);
        value.map(|value| octave_of(value) as f32) + t * series * (2.0 * LOG2_E)
    }

    /// This to a power. It is 0 for a number that is not above 0.
    #[inline(always)]
    pub fn powf(self, exponent: impl Into<Self>) -> Self {
        self.greater_than(0.0)
            .select((self.log2() * exponent.into()).exp2(), 0.0)
    }

    /// The lanes in which it is less than another.
    #[inline(always)]
    pub fn less_than(self, other: impl Into<Self>) -> Mask {
        let other = other.into();
        Mask(each_lane!(|lane| if self.0[lane] < other.0[lane] {
            u32::MAX
        } else {
            0
        }))
    }

    /// The lanes in which it is greater than another.
    #[inline(always)]
    pub fn greater_than(self, other: impl Into<Self>) -> Mask {
        other.into().less_than(self)
    }

    #[inline(always)]
    fn rounded(self) -> Self {
        (self + ROUNDER) - ROUNDER
    }

    /// By Horner's rule. The constant term comes first.
    #[inline(always)]
    fn polynomial<const TERMS: usize>(self, coefficients: [f32; TERMS]) -> Self {
        let mut sum = Self::splat(coefficients[TERMS - 1]);
        for coefficient in coefficients[..TERMS - 1].iter().rev() {
            sum = sum * self + *coefficient;
        }
        sum
    }
}

impl Mask {
    /// One value in the lanes that say yes, and another in the rest. It takes the place of `if`.
    #[inline(always)]
    pub fn select(self, yes: impl Into<Floats>, no: impl Into<Floats>) -> Floats {
        let [yes, no] = [yes.into().0, no.into().0];
        Floats(each_lane!(|lane| if self.0[lane] != 0 { yes[lane] } else { no[lane] }))
    }

    /// Whether any lane says yes. A shader can skip work that no pixel needs.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) != 0
    }

    /// Whether every lane says yes.
    #[inline(always)]
    pub fn all(self) -> bool {
        !(!self).any()
    }
}

impl From<f32> for Floats {
    #[inline(always)]
    fn from(value: f32) -> Self {
        Self::splat(value)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $assigning:ident $assign:ident),*) => {$(
        impl $operator for Floats {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each_lane!(|lane| self.0[lane].$method(other.0[lane])))
            }
        }

        impl $operator<f32> for Floats {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(Self::splat(other))
            }
        }

        impl $operator<Floats> for f32 {
            type Output = Floats;
            #[inline(always)]
            fn $method(self, other: Floats) -> Floats {
                Floats::splat(self).$method(other)
            }
        }

        impl<Other> $assigning<Other> for Floats
        where
            Self: $operator<Other, Output = Self>,
        {
            #[inline(always)]
            fn $assign(&mut self, other: Other) {
                *self = (*self).$method(other);
            }
        }
    )*};
}
arithmetic!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign, Div div DivAssign div_assign);

impl Neg for Floats {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.map(f32::neg)
    }
}

impl BitAnd for Mask {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(each_lane!(|lane| self.0[lane] & other.0[lane]))
    }
}

impl BitOr for Mask {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(each_lane!(|lane| self.0[lane] | other.0[lane]))
    }
}

impl Not for Mask {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(each_lane!(|lane| !self.0[lane]))
    }
}
