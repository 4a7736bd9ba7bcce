//! Checks and conversions of the parameters that several sketches take.

use crate::Error;

/// The paper's `log n`: base two, rounded up, and at least 1.
pub(crate) fn log(size: u64) -> u32 {
    u64::BITS - (size.max(2) - 1).leading_zeros()
}

/// How many independent tries, each missing with chance `miss`, bring the chance that all miss
/// down to `probability`. It multiplies, because logarithms differ between platforms.
pub(crate) fn tries(name: &'static str, probability: f64, miss: f64) -> Result<u32, Error> {
    if !(probability > 0.0 && probability < 1.0) {
        return Err(Error::parameter(name, "above 0 and below 1", probability));
    }
    let chances = std::iter::successors(Some(1.0), |chance| Some(chance * miss));
    Ok(chances.take_while(|&chance| chance > probability).count() as u32)
}

/// The bits of an error probability of `vertices^-exponent`.
pub(crate) fn error_bits(vertices: u32, exponent: u8) -> Result<u32, Error> {
    positive("the error exponent", exponent.into())?;
    Ok(u32::from(exponent) * log(vertices.into()))
}

/// The check before an update, for a sketch whose dimension may be 2⁶⁴.
pub(crate) fn check_up_to(index: u64, last_index: u64) -> Result<(), Error> {
    last_index.checked_add(1).map_or(Ok(()), |limit| Error::check_index(index, limit))
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(Error::parameter(name, "positive", value))
    }
}
