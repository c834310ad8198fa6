//! The value of a constant, with Java's arithmetic. An operation that is not known here gives `None`.

use std::fmt;

use thermos_syntax::{Literal, Primitive};

/// Constants that each repeat the one before could fill the memory.
const MAX_STRING_LEN: usize = 1 << 16;
const MAX_FORMAT_WIDTH: usize = 100;

pub(super) enum Value {
    Boolean(bool),
    /// A `char` too.
    Integer(i64, Primitive),
    /// Always finite.
    Real(f64, Primitive),
    String(String),
}

impl Value {
    pub(super) fn of_literal(literal: Literal, text: &str) -> Option<Self> {
        let number = || text.replace('_', "").to_ascii_lowercase();
        match literal {
            Literal::True => Some(Self::Boolean(true)),
            Literal::False => Some(Self::Boolean(false)),
            Literal::Int => Self::integer(integer_literal(&number())?, Primitive::Int),
            Literal::Long => Self::integer(integer_literal(number().trim_end_matches('l'))?, Primitive::Long),
            Literal::Float => Self::real(number().trim_end_matches('f').parse::<f32>().ok()?.into(), Primitive::Float),
            Literal::Double => Self::real(number().trim_end_matches('d').parse().ok()?, Primitive::Double),
            Literal::Char => Self::integer(u32::from(unquoted(text)?.chars().next()?).into(), Primitive::Char),
            Literal::String => unquoted(text).map(Self::String),
            Literal::Null => None,
        }
    }

    /// JLS 5.1.2, 5.1.3.
    fn integer(value: i64, ty: Primitive) -> Option<Self> {
        let narrowed = match ty {
            Primitive::Boolean => return None,
            Primitive::Float | Primitive::Double => return Self::real(value as f64, ty),
            Primitive::Byte => (value as i8).into(),
            Primitive::Short => (value as i16).into(),
            Primitive::Char => (value as u16).into(),
            Primitive::Int => (value as i32).into(),
            Primitive::Long => value,
        };
        Some(Self::Integer(narrowed, ty))
    }

    fn real(value: f64, ty: Primitive) -> Option<Self> {
        let rounded = match ty {
            Primitive::Double => value,
            Primitive::Float => (value as f32).into(),
            Primitive::Long => return Self::integer(value as i64, ty),
            _ => return Self::integer((value as i32).into(), ty),
        };
        rounded.is_finite().then_some(Self::Real(rounded, ty))
    }

    pub(super) fn cast(self, ty: Primitive) -> Option<Self> {
        match self {
            Self::Integer(value, _) => Self::integer(value, ty),
            Self::Real(value, _) => Self::real(value, ty),
            Self::Boolean(_) if ty == Primitive::Boolean => Some(self),
            _ => None,
        }
    }

    /// The type of a number after unary promotion (JLS 5.6).
    fn promoted_type(&self) -> Option<Primitive> {
        match self {
            Self::Integer(_, ty) | Self::Real(_, ty) => Some(Primitive::Int.max(*ty)),
            _ => None,
        }
    }

    pub(super) fn unary(self, operator: &str) -> Option<Self> {
        match (operator, &self) {
            ("!", Self::Boolean(value)) => Some(Self::Boolean(!value)),
            ("-", Self::Real(value, ty)) => Self::real(-value, *ty),
            ("-", Self::Integer(value, _)) => Self::integer(value.wrapping_neg(), self.promoted_type()?),
            ("~", Self::Integer(value, _)) => Self::integer(!value, self.promoted_type()?),
            ("+", _) => {
                let ty = self.promoted_type()?;
                self.cast(ty)
            }
            _ => None,
        }
    }

    pub(super) fn binary(self, operator: &str, right: Self) -> Option<Self> {
        if operator == "+" && (matches!(self, Self::String(_)) || matches!(right, Self::String(_))) {
            let joined = self.as_string()? + &right.as_string()?;
            return (joined.len() <= MAX_STRING_LEN).then_some(Self::String(joined));
        }
        // A shift has the type of its left operand (JLS 15.19).
        let is_shift = matches!(operator, "<<" | ">>" | ">>>");
        let ty = if is_shift { self.promoted_type()? } else { self.promoted_type()?.max(right.promoted_type()?) };
        match (self.cast(ty)?, right.cast(ty)?) {
            (Self::Integer(a, _), Self::Integer(b, _)) => Self::integer(integer_operation(a, operator, b, ty)?, ty),
            (Self::Real(a, _), Self::Real(b, _)) => match operator {
                "+" => Self::real(a + b, ty),
                "-" => Self::real(a - b, ty),
                "*" => Self::real(a * b, ty),
                "/" => Self::real(a / b, ty),
                _ => None,
            },
            _ => None,
        }
    }

    /// As `String.valueOf` gives it.
    fn as_string(&self) -> Option<String> {
        Some(match *self {
            Self::Boolean(value) => value.to_string(),
            Self::Integer(value, Primitive::Char) => char::from_u32(value as u32)?.into(),
            Self::Integer(value, _) => value.to_string(),
            Self::Real(value, ty) => real_as_string(value, ty),
            Self::String(ref value) => value.clone(),
        })
    }

    /// As `String.format` gives it, for the conversions `d`, `x`, `X`, `o`, `f` and `s`, and the flag `0`.
    pub(super) fn formatted(&self, format: &str) -> Option<String> {
        let (before, specifier) = format.split_once('%')?;
        let (size, rest) = specifier.split_at(specifier.find(|c: char| !c.is_ascii_digit() && c != '.')?);
        let (conversion, after) = rest.split_at_checked(1)?;
        let (width, precision) = size.split_once('.').unwrap_or((size, "6"));
        let number = |digits: &str| digits.parse::<usize>().unwrap_or(0).min(MAX_FORMAT_WIDTH);
        let text = match (conversion, self) {
            ("d", Self::Integer(value, _)) => value.to_string(),
            ("x", Self::Integer(value, ty)) => format!("{:x}", unsigned(*value, *ty)),
            ("X", Self::Integer(value, ty)) => format!("{:X}", unsigned(*value, *ty)),
            ("o", Self::Integer(value, ty)) => format!("{:o}", unsigned(*value, *ty)),
            ("f", Self::Real(value, _)) => {
                // Java rounds a half up, and Rust to the even digit.
                let digits = number(precision);
                let scale = 10f64.powi(digits as i32);
                format!("{:.digits$}", (value * scale).round() / scale)
            }
            ("s", _) if !size.contains('.') => self.as_string()?,
            _ => return None,
        };
        let missing = number(width).saturating_sub(text.chars().count());
        let padded = match text.strip_prefix('-') {
            _ if !width.starts_with('0') => " ".repeat(missing) + &text,
            Some(digits) => format!("-{}{digits}", "0".repeat(missing)),
            None => "0".repeat(missing) + &text,
        };
        Some(format!("{before}{padded}{}", after.replace("%%", "%")))
    }
}

/// As javadoc writes a value that has no format.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Integer(value, Primitive::Byte) => write!(f, "0x{:x}", value as u8),
            Self::Integer(value, Primitive::Char) => match char::from_u32(value as u32) {
                Some(c) => write!(f, "'{}'", escaped(c)),
                None => write!(f, "'\\u{value:04x}'"),
            },
            Self::Integer(value, Primitive::Long) => write!(f, "{value}L"),
            Self::Integer(value, _) => write!(f, "{value}"),
            Self::Real(value, Primitive::Float) => write!(f, "{}f", real_as_string(value, Primitive::Float)),
            Self::Real(value, ty) => f.write_str(&real_as_string(value, ty)),
            Self::String(ref value) => write!(f, "\"{}\"", value.chars().map(escaped).collect::<String>()),
        }
    }
}

fn integer_operation(a: i64, operator: &str, b: i64, ty: Primitive) -> Option<i64> {
    let distance = b & if ty == Primitive::Long { 63 } else { 31 };
    Some(match operator {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.checked_div(b)?,
        "%" => a.checked_rem(b)?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a << distance,
        ">>" => a >> distance,
        ">>>" => (unsigned(a, ty) >> distance) as i64,
        _ => return None,
    })
}

fn unsigned(value: i64, ty: Primitive) -> u64 {
    match ty {
        Primitive::Byte => (value as u8).into(),
        Primitive::Short | Primitive::Char => (value as u16).into(),
        Primitive::Int => (value as u32).into(),
        _ => value as u64,
    }
}

fn integer_literal(text: &str) -> Option<i64> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ if text.starts_with('0') => (text, 8),
        _ => (text, 10),
    };
    Some(u64::from_str_radix(digits, radix).ok()? as i64)
}

/// As `Double.toString` and `Float.toString` give it.
fn real_as_string(value: f64, ty: Primitive) -> String {
    let is_decimal = value == 0.0 || (1e-3..1e7).contains(&value.abs());
    let text = match (is_decimal, ty) {
        (true, Primitive::Float) => format!("{:?}", value as f32),
        (true, _) => format!("{value:?}"),
        (false, Primitive::Float) => format!("{:E}", value as f32),
        (false, _) => format!("{value:E}"),
    };
    if text.contains('.') { text } else { text.replace('E', ".0E") }
}

/// The letter after a backslash, and the character that the two stand for (JLS 3.10.7).
const ESCAPES: [(char, char); 8] =
    [('b', '\u{8}'), ('t', '\t'), ('n', '\n'), ('f', '\u{c}'), ('r', '\r'), ('"', '"'), ('\'', '\''), ('\\', '\\')];

/// `None` for a text block, an octal escape, and a lone surrogate, which has become U+FFFD by now.
fn unquoted(literal: &str) -> Option<String> {
    if literal.starts_with("\"\"\"") || literal.contains(char::REPLACEMENT_CHARACTER) {
        return None;
    }
    let mut chars = literal.get(1..literal.len().checked_sub(1)?)?.chars();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        if c == '\\' {
            let written = chars.next()?;
            let (_, meant) = ESCAPES.iter().find(|(letter, _)| *letter == written)?;
            text.push(*meant);
        } else {
            text.push(c);
        }
    }
    Some(text)
}

fn escaped(c: char) -> String {
    if let Some((letter, _)) = ESCAPES.iter().find(|(_, meant)| *meant == c) {
        format!("\\{letter}")
    } else if c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric() {
        c.into()
    } else {
        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
    }
}
