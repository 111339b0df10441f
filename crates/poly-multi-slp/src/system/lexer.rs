//! Tokens, with the typographic forms of each operator.

use std::ops::Range;

use super::error::{Fault, fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    /// An exponent in raised digits.
    Superscript,
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Open,
    Close,
    OpenList,
    CloseList,
    Separator,
    Equal,
    Unequal,
    Define,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether a line break comes between the previous token and this one.
    pub(super) starts_line: bool,
}

impl Token {
    pub(super) fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

pub(super) fn superscript_digit(c: char) -> Option<u64> {
    SUPERSCRIPTS.iter().position(|&raised| raised == c).map(|digit| digit as u64)
}

fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || matches!(c, '_' | '\'')
        || !c.is_ascii() && (c.is_alphabetic() || matches!(c, '′' | '₀'..='₉' | '\u{300}'..='\u{36f}'))
}

/// A text with one token of lookahead.
#[derive(Clone, Debug)]
pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) token: Token,
    /// The end of the token before the current one.
    pub(super) previous_end: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Self {
            text,
            token: Token { kind: Kind::End, start: 0, end: 0, starts_line: true },
            previous_end: 0,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(super) fn kind(&self) -> Kind {
        self.token.kind
    }

    /// The text of the current token.
    pub(super) fn word(&self) -> &'a str {
        &self.text[self.token.span()]
    }

    /// Whether the current token directly follows the one before.
    pub(super) fn is_adjacent(&self) -> bool {
        self.token.start == self.previous_end
    }

    /// The kind of the token after the current one.
    pub(super) fn next_kind(&self) -> Result<Kind, Fault> {
        let mut ahead = self.clone();
        ahead.advance().map(|()| ahead.kind())
    }

    /// Passes the current token if it is of this kind.
    pub(super) fn eat(&mut self, kind: Kind) -> Result<bool, Fault> {
        let found = self.kind() == kind;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, kind: Kind, wanted: &str) -> Result<(), Fault> {
        if self.eat(kind)? { Ok(()) } else { self.unexpected(wanted) }
    }

    pub(super) fn unexpected<T>(&self, wanted: &str) -> Result<T, Fault> {
        match self.kind() {
            Kind::End => {
                fault(self.previous_end..self.previous_end, format!("expected {wanted}, but the input ends"))
            }
            _ => {
                fault(self.token.span(), format!("expected {wanted}, but found `{}`", shortened(self.word())))
            }
        }
    }

    pub(super) fn advance(&mut self) -> Result<(), Fault> {
        self.previous_end = self.token.end;
        let (start, starts_line) = self.skip_blanks(self.token.end);
        let (kind, len) = self.token_at(start)?;
        self.token = Token { kind, start, end: start + len, starts_line };
        Ok(())
    }

    /// Cuts the current name before an index such as `(7)`, which then reads as tokens.
    pub(super) fn drop_index(&mut self) {
        self.token.end = self.token.start + self.word().find(['(', '[']).unwrap_or(self.word().len());
    }

    fn skip_blanks(&self, mut at: usize) -> (usize, bool) {
        let mut starts_line = false;
        loop {
            at += match &self.text.as_bytes()[at..] {
                [b'\n' | b'\r', ..] => {
                    starts_line = true;
                    1
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] | [0x1a] => 1,
                rest @ ([b'#', ..] | [b'/', b'/', ..]) => {
                    rest.iter().take_while(|b| !b"\n\r".contains(b)).count()
                }
                [0x80..=0xff, ..] => match self.text[at..].chars().next() {
                    Some(c) if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') => {
                        starts_line |= matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}');
                        c.len_utf8()
                    }
                    _ => return (at, starts_line),
                },
                _ => return (at, starts_line),
            };
        }
    }

    fn token_at(&self, start: usize) -> Result<(Kind, usize), Fault> {
        let rest = &self.text[start..];
        let bytes = rest.as_bytes();
        let digits = |from: usize| from + bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
        Ok(match bytes {
            [] => (Kind::End, 0),
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => {
                (Kind::Number, 2 + bytes[2..].iter().take_while(|b| b.is_ascii_hexdigit()).count())
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => match digits(0) {
                len if bytes.get(len) == Some(&b'.') => {
                    let message = "a decimal is not exact: write a fraction, such as 1/2";
                    return fault(start..start + digits(len + 1), message);
                }
                len => (Kind::Number, len),
            },
            [b'*', b'*', ..] => (Kind::Caret, 2),
            [b'=', b'=', ..] => (Kind::Equal, 2),
            [b'!', b'=', ..] | [b'<', b'>', ..] => (Kind::Unequal, 2),
            [b':', b'=', ..] => (Kind::Define, 2),
            _ => {
                let c = rest.chars().next().expect("the text has not ended");
                let kind = match c {
                    '+' => Kind::Plus,
                    '-' | '−' | '–' | '‐' | '‑' | '‒' => Kind::Minus,
                    '*' | '·' | '×' | '⋅' | '∗' | '∙' => Kind::Times,
                    '/' | '÷' | '∕' | '⁄' => Kind::Over,
                    '^' | 'ˆ' => Kind::Caret,
                    '(' => Kind::Open,
                    ')' => Kind::Close,
                    '[' | '{' => Kind::OpenList,
                    ']' | '}' => Kind::CloseList,
                    ',' | ';' => Kind::Separator,
                    '=' => Kind::Equal,
                    '≠' => Kind::Unequal,
                    '≔' => Kind::Define,
                    _ if c.is_alphabetic() || c == '_' => return Ok((Kind::Name, name_len(rest))),
                    _ if superscript_digit(c).is_some() => {
                        let len = rest.find(|c| superscript_digit(c).is_none());
                        return Ok((Kind::Superscript, len.unwrap_or(rest.len())));
                    }
                    _ => return fault(start..start + c.len_utf8(), stray(c)),
                };
                (kind, c.len_utf8())
            }
        })
    }
}

/// The length of the name that starts `text`, with its indices: `x[1]`, `x[1,2]`, `x(1)(2)`.
fn name_len(text: &str) -> usize {
    let mut len = text.find(|c| !continues_name(c) || c == 'ˆ').unwrap_or(text.len());
    loop {
        let (close, index) = match &text.as_bytes()[len..] {
            [b'[', index @ ..] => (b']', index),
            [b'(', index @ ..] => (b')', index),
            _ => return len,
        };
        let inside = index.iter().take_while(|b| matches!(b, b'0'..=b'9' | b',' | b' ')).count();
        if !index.first().is_some_and(u8::is_ascii_digit) || index.get(inside) != Some(&close) {
            return len;
        }
        len += inside + 2;
    }
}

fn stray(c: char) -> String {
    match c {
        char::REPLACEMENT_CHARACTER => "this character is not valid text: save the file as UTF-8".into(),
        '⁻' => "an exponent cannot be negative".into(),
        '<' | '>' | '≤' | '≥' => "there are no inequalities: a constraint uses `=` or `!=`".into(),
        _ if c.is_control() => {
            format!("unexpected control character U+{:04X}: is this a text file?", u32::from(c))
        }
        _ => format!("unexpected character `{c}`"),
    }
}

/// The start of a token, for a message.
pub(super) fn shortened(word: &str) -> String {
    word.char_indices().nth(40).map_or_else(|| word.into(), |(at, _)| format!("{}…", &word[..at]))
}
