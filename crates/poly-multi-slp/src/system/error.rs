//! What the parser reports, and where in the text.

use std::fmt;
use std::ops::Range;

/// A message about some bytes of the text, before its line is looked up.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) span: Range<usize>,
    pub(super) message: String,
}

pub(super) fn fault<T>(span: Range<usize>, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { span, message: message.into() })
}

impl Fault {
    pub(super) fn locate(self, text: &str) -> ParseError {
        let before = &text[..self.span.start];
        let start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |len| start + len);
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line_text = text[start..end].into();
        ParseError { message: self.message, line: breaks + 1, line_start: start, line_text, span: self.span }
    }
}

/// Why a text is not a system, and the place. Warnings have the same form.
///
/// ```
/// use poly_multi_slp::System;
///
/// let error = "x, y\n101\nx + 0.5*y".parse::<System>().unwrap_err();
/// assert_eq!((error.line(), error.column()), (3, 5));
/// assert_eq!(&error.line_text()[error.span_in_line()], "0.5");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    message: String,
    line: usize,
    line_start: usize,
    line_text: String,
    span: Range<usize>,
}

impl ParseError {
    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.line_text[..self.span_in_line().start].chars().count() + 1
    }

    /// The offending bytes of the text, as UTF-8 and without a byte-order mark.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The whole offending line, without its line break. It can be very long.
    pub fn line_text(&self) -> &str {
        &self.line_text
    }

    /// The offending bytes of [`line_text`](Self::line_text).
    pub fn span_in_line(&self) -> Range<usize> {
        let within = |at: usize| (at - self.line_start).min(self.line_text.len());
        within(self.span.start)..within(self.span.end)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column(), self.message)
    }
}

impl std::error::Error for ParseError {}

/// Why a [`System`](super::System) has no meaning over the given field.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GroundFieldError {
    /// The system's own field is infinite.
    #[error("this needs a finite field, but the system is over {0}")]
    Infinite(String),
    /// The system is over another field.
    #[error("the system is over {declared}, not over {given}")]
    Mismatch {
        /// The system's field.
        declared: String,
        /// The field that was asked for.
        given: String,
    },
    /// The characteristic divides a denominator of a system over the rationals.
    #[error("a denominator is zero in this characteristic")]
    ZeroDenominator,
}
