//! Integers of millions of digits, worked on in pieces so that a goal's limits are checked in between.

use crate::limits::{Reservation, has_failed, poll};
use num_bigint::{BigInt, BigUint};
use std::fmt::Write;

/// `num-bigint` takes a few hundredths of a second for an operation on so many bits.
const PIECE: u64 = if cfg!(test) { 1 << 9 } else { 1 << 21 };
/// An operand of so few bits makes the operation linear.
const SHORT: u64 = if cfg!(test) { 1 << 7 } else { 1 << 12 };
/// `num-bigint` reads digits in quadratic time.
const READ_AT_ONCE: usize = if cfg!(test) { 20 } else { 2000 };

pub fn multiply(a: &BigInt, b: &BigInt) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), product(a.magnitude(), b.magnitude()))
}

/// Whether `num-bigint` can do it in one piece.
pub fn is_quick_division(a: &BigInt, b: &BigInt) -> bool {
    a.bits() <= PIECE || b.bits() <= SHORT
}

/// The quotient towards zero, and the remainder.
pub fn divide(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (quotient, remainder) = division(a.magnitude(), b.magnitude());
    (BigInt::from_biguint(a.sign() * b.sign(), quotient), BigInt::from_biguint(a.sign(), remainder))
}

pub fn push_digits(out: &mut String, value: &BigInt) {
    if *value < BigInt::ZERO {
        out.push('-');
    }
    push_padded(out, value.magnitude(), 0);
}

/// The value of one or more decimal digits.
pub fn from_digits(digits: &str) -> BigUint {
    if has_failed() {
        return BigUint::ZERO;
    }
    if digits.len() <= READ_AT_ONCE {
        return digits.parse().expect("the caller has checked the digits");
    }
    let _pieces = Reservation::of(digits.len());
    let (high, low) = digits.split_at(digits.len() / 2);
    product(&from_digits(high), &power_of_ten(low.len())) + from_digits(low)
}

fn split(value: &BigUint, at: u64) -> (BigUint, BigUint) {
    let high = value >> at;
    let low = value - (&high << at);
    (high, low)
}

/// Karatsuba's method.
fn product(a: &BigUint, b: &BigUint) -> BigUint {
    if poll() {
        return BigUint::ZERO;
    }
    let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    if long.bits() <= PIECE || short.bits() <= SHORT {
        return a * b;
    }
    let half = long.bits() / 2;
    let (long_high, long_low) = split(long, half);
    if short.bits() <= half {
        return (product(&long_high, short) << half) + product(&long_low, short);
    }
    let (short_high, short_low) = split(short, half);
    let (high, low) = (product(&long_high, &short_high), product(&long_low, &short_low));
    let all = product(&(long_high + long_low), &(short_high + short_low));
    let middle = if has_failed() { all } else { all - &high - &low };
    (((high << half) + middle) << half) + low
}

fn division(a: &BigUint, b: &BigUint) -> (BigUint, BigUint) {
    if poll() {
        return Default::default();
    }
    let quotient_bits = a.bits().saturating_sub(b.bits());
    if a.bits() <= PIECE || b.bits().min(quotient_bits) <= SHORT {
        let quotient = a / b;
        let remainder = a - &quotient * b;
        return (quotient, remainder);
    }
    if b.bits() > quotient_bits + 64 {
        // The leading bits give the quotient, or one more.
        let dropped = b.bits() - quotient_bits - 64;
        let estimate = division(&(a >> dropped), &(b >> dropped)).0;
        let multiple = product(&estimate, b);
        if has_failed() {
            return Default::default();
        }
        return if multiple <= *a { (estimate, a - multiple) } else { (estimate - 1_u8, a + b - multiple) };
    }
    let half = quotient_bits / 2;
    let (high, low) = split(a, half);
    let (high_quotient, carry) = division(&high, b);
    let (low_quotient, remainder) = division(&((carry << half) + low), b);
    ((high_quotient << half) + low_quotient, remainder)
}

fn power_of_ten(exponent: usize) -> BigUint {
    if exponent == 0 {
        return 1_u8.into();
    }
    let root = power_of_ten(exponent / 2);
    product(&root, &root) * if exponent % 2 == 1 { 10_u8 } else { 1 }
}

fn push_padded(out: &mut String, value: &BigUint, width: usize) {
    if value.bits() <= PIECE / 2 {
        let digits = value.to_string();
        _ = write!(out, "{}{digits}", "0".repeat(width.saturating_sub(digits.len())));
        return;
    }
    // A little under half of the digits, so that the high part is not zero.
    let low_width = (value.bits() * 3 / 20) as usize;
    let (high, low) = division(value, &power_of_ten(low_width));
    push_padded(out, &high, width.saturating_sub(low_width));
    push_padded(out, &low, low_width);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_agree_with_whole_operations() {
        let shapes = |n: u32| [BigInt::from(-7).pow(n), BigInt::from(10).pow(n), (BigInt::from(1) << (3 * n)) - 1];
        let values: Vec<BigInt> = [1, 50, 171, 400, 801, 1600].into_iter().flat_map(shapes).collect();
        for a in &values {
            let mut digits = String::new();
            push_digits(&mut digits, a);
            assert_eq!(digits, a.to_string());
            assert_eq!(&from_digits(digits.trim_start_matches('-')), a.magnitude());
            for b in &values {
                assert_eq!(multiply(a, b), a * b);
                for dividend in [a.clone(), a * b, a * b - 1] {
                    assert_eq!(divide(&dividend, b), (&dividend / b, &dividend % b));
                }
            }
        }
    }
}
