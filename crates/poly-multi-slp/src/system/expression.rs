//! The reader of expressions: one pass, with a stack of open parentheses in place of recursion.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{Signed, ToPrimitive};

use super::constants::{Shape, integer_value};
use super::error::{Fault, fault};
use super::lexer::{Kind, Lexer, shortened, superscript_digit};
use super::limits::{MAX_CONSTANT_BITS, MAX_DIGITS, MAX_NESTING};
use super::syntax::{Atom, Factor, Joint, SumId, Syntax};

const HUGE_EXPONENT: &str = "this exponent is too large: the limit is 2^64 - 1";

/// What a declared name stands for.
pub(super) enum Meaning {
    Atom(Atom),
    /// The generator of an extension of degree 1.
    Number(BigUint),
    /// The generator of a field whose modulus was not stated and is no Conway polynomial.
    UnstatedGenerator,
}

/// An open parenthesis.
struct Frame {
    at: usize,
    /// The pending factors before it.
    base: usize,
    /// The start of the enclosing term, and how the finished group joins it.
    term: usize,
    joint: Joint,
    /// For an exponent: its base with the base's place, and the sizes of the syntax to return to.
    exponent_of: Option<(Atom, usize, SumId, usize)>,
}

pub(super) struct Parser<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) names: HashMap<Cow<'a, str>, Meaning>,
    pub(super) syntax: Syntax,
    pub(super) shapes: Vec<Shape>,
    /// Each divisor with its place, to be checked against zero.
    pub(super) divisors: Vec<(Factor, Range<usize>)>,
    /// The characteristic is zero, so that integers count towards the size of a constant.
    pub(super) integers_grow: bool,
    /// The field is infinite, so that the size of constants needs a limit.
    pub(super) constants_grow: bool,
    /// The first sign that started a line and continued an item.
    pub(super) continuation: Option<Range<usize>>,
    pending: Vec<Factor>,
}

/// Names are the same whatever the spaces in their indices.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    if name.ends_with([']', ')']) && name.contains(' ') { name.replace(' ', "").into() } else { name.into() }
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        Ok(Self {
            lexer: Lexer::new(text)?,
            names: HashMap::new(),
            syntax: Syntax::default(),
            shapes: Vec::new(),
            divisors: Vec::new(),
            integers_grow: false,
            constants_grow: false,
            continuation: None,
            pending: Vec::new(),
        })
    }

    /// Reads as much as forms one expression. With `one_line`, a line break outside parentheses
    /// ends it.
    pub(super) fn expression(&mut self, one_line: bool) -> Result<SumId, Fault> {
        let start = self.lexer.token.start;
        let mut frames: Vec<Frame> = Vec::new();
        let (mut joint, mut term) = (Joint::Plus, 0);
        'operand: loop {
            joint = self.signs(joint, term)?;
            if matches!(joint, Joint::Plus | Joint::Minus) {
                term = self.pending.len();
            }
            let mut at = self.lexer.token.start;
            if self.lexer.kind() == Kind::Open {
                self.open(&mut frames, term, joint, None)?;
                joint = Joint::Plus;
                continue;
            }
            let mut after_number = self.lexer.kind() == Kind::Number;
            let (mut atom, mut exponent) = (self.atom()?, None);
            loop {
                if exponent.is_none() && self.lexer.eat(Kind::Caret)? {
                    if self.lexer.kind() == Kind::Open {
                        let base = (atom, at, self.syntax.len(), self.syntax.long_numbers.len());
                        self.open(&mut frames, term, joint, Some(base))?;
                        joint = Joint::Plus;
                        continue 'operand;
                    }
                    (exponent, after_number) = (Some(self.exponent()?), true);
                } else if exponent.is_none() && self.lexer.kind() == Kind::Superscript {
                    (exponent, after_number) = (Some(self.exponent()?), true);
                }
                self.push(Factor { joint, atom, exponent: exponent.unwrap_or(1) }, at)?;
                let ends_here = one_line && frames.is_empty() && self.lexer.token.starts_line;
                if !ends_here && let Some(next) = self.joint(joint, after_number, frames.is_empty())? {
                    joint = next;
                    continue 'operand;
                }
                let Some(frame) = frames.pop() else { return self.close(0, start) };
                (atom, at, exponent) = self.close_frame(&frame)?;
                (joint, term, after_number) = (frame.joint, frame.term, false);
            }
        }
    }

    /// Folds the signs before an operand into the sign of its term.
    fn signs(&mut self, mut joint: Joint, term: usize) -> Result<Joint, Fault> {
        while let kind @ (Kind::Plus | Kind::Minus) = self.lexer.kind() {
            if kind == Kind::Minus {
                let inside = matches!(joint, Joint::Times | Joint::Over);
                let sign = if inside { &mut self.pending[term].joint } else { &mut joint };
                *sign = if *sign == Joint::Plus { Joint::Minus } else { Joint::Plus };
            }
            self.lexer.advance()?;
        }
        Ok(joint)
    }

    /// Reads the operator after a factor, if the expression goes on.
    fn joint(&mut self, last: Joint, after_number: bool, outermost: bool) -> Result<Option<Joint>, Fault> {
        let token = self.lexer.token;
        let joint = match token.kind {
            Kind::Plus => Joint::Plus,
            Kind::Minus => Joint::Minus,
            Kind::Times => Joint::Times,
            Kind::Over => Joint::Over,
            Kind::Name | Kind::Open if after_number && self.lexer.is_adjacent() => {
                let name = self.names.get(&canonical(self.lexer.word()));
                if last == Joint::Over && !matches!(name, Some(Meaning::Atom(Atom::Variable(_)))) {
                    return fault(
                        token.span(),
                        "is this part of the divisor? Write `*` before it, or add parentheses",
                    );
                }
                return Ok(Some(Joint::Times));
            }
            Kind::Caret | Kind::Superscript => {
                return fault(token.span(), "a second exponent is ambiguous: write (x^a)^b or x^(a^b)");
            }
            _ => return Ok(None),
        };
        if token.starts_line && outermost && matches!(joint, Joint::Plus | Joint::Minus) {
            self.continuation.get_or_insert(token.span());
        }
        self.lexer.advance()?;
        Ok(Some(joint))
    }

    fn open(
        &mut self,
        frames: &mut Vec<Frame>,
        term: usize,
        joint: Joint,
        exponent_of: Option<(Atom, usize, SumId, usize)>,
    ) -> Result<(), Fault> {
        if frames.len() == MAX_NESTING {
            return fault(
                self.lexer.token.span(),
                format!("parentheses are nested past the limit of {MAX_NESTING}"),
            );
        }
        frames.push(Frame { at: self.lexer.token.start, base: self.pending.len(), term, joint, exponent_of });
        self.lexer.advance()
    }

    /// Closes a parenthesis. Gives the atom that it completes, its place, and its exponent if
    /// the parenthesis was one.
    fn close_frame(&mut self, frame: &Frame) -> Result<(Atom, usize, Option<u64>), Fault> {
        match self.lexer.kind() {
            Kind::Close => self.lexer.advance()?,
            Kind::Name | Kind::Number | Kind::Open if !self.lexer.token.starts_line => {
                return self.missing_operator();
            }
            _ => return fault(frame.at..frame.at + 1, "this parenthesis is not closed: a `)` is missing"),
        }
        let sum = self.close(frame.base, frame.at)?;
        let Some((base, at, sums, long_numbers)) = frame.exponent_of else {
            return Ok((Atom::Group(sum), frame.at, None));
        };
        let span = frame.at..self.lexer.previous_end;
        let value = integer_value(&self.syntax, sums..=sum).or_else(|cause| {
            fault(span.clone(), format!("an exponent must be a whole number, but {cause}"))
        })?;
        let Some(exponent) = value.to_u64() else {
            return fault(
                span,
                if value.is_negative() { "an exponent cannot be negative" } else { HUGE_EXPONENT },
            );
        };
        self.forget(sums, long_numbers, frame.at);
        Ok((base, at, Some(exponent)))
    }

    /// Drops the sums from `sums` on, which were read from the text at `from` and after.
    pub(super) fn forget(&mut self, sums: SumId, long_numbers: usize, from: usize) {
        self.syntax.truncate(sums, long_numbers);
        self.shapes.truncate(sums as usize);
        while self.divisors.pop_if(|(_, span)| span.start >= from).is_some() {}
    }

    /// Makes a sum of the pending factors from `base` on.
    fn close(&mut self, base: usize, start: usize) -> Result<SumId, Fault> {
        let sum = self.syntax.push(self.pending.drain(base..));
        let shape = Shape::of(&self.syntax, sum, &self.shapes, self.integers_grow);
        if self.constants_grow && shape.bits > MAX_CONSTANT_BITS {
            let message = format!("a constant here is too large: the limit is {MAX_CONSTANT_BITS} bits");
            return fault(start..self.lexer.previous_end, message);
        }
        self.shapes.push(shape);
        Ok(sum)
    }

    fn push(&mut self, factor: Factor, start: usize) -> Result<(), Fault> {
        if factor.joint == Joint::Over {
            let span = start..self.lexer.previous_end;
            if Shape::is_variable(factor.atom, &self.shapes) {
                return fault(
                    span,
                    "division is by constants only: multiply through, and state `!= 0` if needed",
                );
            }
            self.divisors.push((factor, span));
        }
        self.pending.push(factor);
        Ok(())
    }

    fn atom(&mut self) -> Result<Atom, Fault> {
        let (word, span) = (self.lexer.word(), self.lexer.token.span());
        let atom = match self.lexer.kind() {
            Kind::Number => self.number()?,
            Kind::Name => match self.names.get(&canonical(word)) {
                Some(Meaning::Atom(atom)) => *atom,
                Some(Meaning::Number(value)) => self.syntax.number(value.clone()),
                Some(Meaning::UnstatedGenerator) => {
                    let advice = "above 2^16 elements the field line must state it, as in GF(p)[a]/(modulus)";
                    return fault(span, format!("the generator `{word}` depends on the modulus: {advice}"));
                }
                None => return fault(span, self.undeclared(word)),
            },
            _ => return self.lexer.unexpected("a number, a name or `(`"),
        };
        self.lexer.advance()?;
        Ok(atom)
    }

    fn undeclared(&self, word: &str) -> String {
        let prefixes = word.char_indices().skip(1).take(40).map(|(at, _)| &word[..at]);
        let advice = match prefixes.filter(|prefix| self.names.contains_key(*prefix)).last() {
            Some(prefix) => format!("; if it is a product or a power of `{prefix}`, write the `*` or `^`"),
            None => String::new(),
        };
        format!("`{}` is not declared as a variable or by an earlier definition{advice}", shortened(word))
    }

    fn number(&mut self) -> Result<Atom, Fault> {
        let (word, span) = (self.lexer.word(), self.lexer.token.span());
        let is_hexadecimal = word.len() > 2 && !word.as_bytes()[1].is_ascii_digit();
        let (digits, radix) = if is_hexadecimal { (&word[2..], 16) } else { (word, 10) };
        if is_hexadecimal && self.names.contains_key(&word[1..]) {
            return fault(span, format!("this is both a hexadecimal number and 0 times `{}`", &word[1..]));
        }
        if let Ok(small) = u32::from_str_radix(digits, radix) {
            return Ok(Atom::Small(small));
        }
        // A hexadecimal digit is worth fewer than 1.25 decimal ones.
        if digits.len() + usize::from(is_hexadecimal) * digits.len() / 4 > MAX_DIGITS {
            return fault(
                span,
                format!("this number is too large: the limit is {MAX_DIGITS} decimal digits"),
            );
        }
        Ok(self.syntax.number(BigUint::parse_bytes(digits.as_bytes(), radix).expect("the lexer saw digits")))
    }

    /// Reads an exponent that is one number.
    fn exponent(&mut self) -> Result<u64, Fault> {
        let (word, span) = (self.lexer.word(), self.lexer.token.span());
        let value = match self.lexer.kind() {
            Kind::Number => match self.number()? {
                Atom::Small(value) => Some(value.into()),
                _ => self.syntax.long_numbers.pop().and_then(|value| value.to_u64()),
            },
            Kind::Superscript => word
                .chars()
                .try_fold(0u64, |value, c| value.checked_mul(10)?.checked_add(superscript_digit(c)?)),
            Kind::Minus => return fault(span, "an exponent cannot be negative"),
            _ => return self.lexer.unexpected("a whole number as the exponent"),
        };
        let Some(value) = value else { return fault(span, HUGE_EXPONENT) };
        self.lexer.advance()?;
        Ok(value)
    }

    pub(super) fn missing_operator<T>(&self) -> Result<T, Fault> {
        let message = format!("an operator such as `*` is missing before `{}`", shortened(self.lexer.word()));
        fault(self.lexer.token.span(), message)
    }
}
