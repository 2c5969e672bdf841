//! Numbers that read well in a scene's text.

/// The nearest of 1, 2, 5, 10, 20 and so on, or of their tenths.
pub(crate) fn round_length(length: f64) -> f64 {
    let exponent = libm::log10(length).floor();
    let leading = length / libm::exp10(exponent);
    let mut choices = [1.0f64, 2.0, 5.0, 10.0].into_iter();
    let nearest = choices.find(|choice| leading < choice * 1.5).unwrap_or(1.0);
    rounded(nearest * libm::exp10(exponent), -exponent as i32)
}

/// To so many decimals.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = libm::exp10(decimals.max(0).into());
    let rounded = (value * scale).round() / scale;
    // Adding zero turns -0 into 0.
    if rounded.is_finite() { rounded + 0.0 } else { value }
}

/// To so many digits after its first, however small it is. Its whole part always stays.
pub(crate) fn rounded_to_digits(value: f64, digits: i32) -> f64 {
    // Zero has no first digit.
    let exponent = libm::log10(value.abs()).max(f64::MIN_10_EXP.into());
    rounded(value, digits - exponent.floor() as i32)
}
