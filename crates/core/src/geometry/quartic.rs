//! A polynomial of up to the fourth degree, by which one joint follows another.

/// Its coefficients, from the constant up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quartic(pub [f64; 5]);

impl Quartic {
    /// x itself.
    pub const IDENTITY: Self = Self::line(1.0, 0.0);

    /// `multiplier` times x, plus `offset`.
    pub const fn line(multiplier: f64, offset: f64) -> Self {
        Self([offset, multiplier, 0.0, 0.0, 0.0])
    }

    /// Its value, by Horner's rule.
    pub fn at(self, x: f64) -> f64 {
        self.0.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    /// Its derivative.
    pub fn slope(self, x: f64) -> f64 {
        let [_, first, second, third, fourth] = self.0;
        Self([first, 2.0 * second, 3.0 * third, 4.0 * fourth, 0.0]).at(x)
    }

    /// Its highest power of x.
    pub fn degree(self) -> usize {
        self.0.iter().rposition(|coefficient| *coefficient != 0.0).unwrap_or(0)
    }

    /// This of `inner` of x. Any power above the fourth is dropped.
    pub fn of(self, inner: Self) -> Self {
        let mut sum = [0.0; 5];
        for coefficient in self.0.into_iter().rev() {
            let of_power = |power: usize| (0..=power).map(|own| sum[own] * inner.0[power - own]).sum();
            sum = std::array::from_fn(of_power);
            sum[0] += coefficient;
        }
        Self(sum)
    }
}
