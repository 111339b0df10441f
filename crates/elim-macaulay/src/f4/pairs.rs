//! The work still to do: critical pairs, pruned as in Gebauer and Möller, "On an installation of
//! Buchberger's algorithm", and polynomials that wait to be reduced.

use ff_core::{Control, Halt};

use super::monomials::{Monomial, Monomials, divides, mask_of};
use super::skeleton::{Rule, Skeleton};

#[derive(Clone, Copy)]
struct Element {
    rule: Rule,
    lead: Monomial,
}

struct Pair {
    elements: [usize; 2],
    lcm: Monomial,
}

#[derive(Default)]
pub(crate) struct Agenda {
    elements: Vec<Element>,
    /// The elements whose leads no other lead divides.
    minimal: Vec<usize>,
    pairs: Vec<Pair>,
    waiting: Vec<Element>,
}

impl Element {
    fn new(skeleton: &Skeleton, rule: Rule) -> Self {
        Self { rule, lead: skeleton.lead(rule) }
    }
}

impl Agenda {
    /// Nothing to do, as the rules in use are a Gröbner basis.
    pub(crate) fn new(skeleton: &Skeleton) -> Self {
        let elements: Vec<_> =
            skeleton.rules().into_iter().map(|rule| Element::new(skeleton, rule)).collect();
        Self { minimal: (0..elements.len()).collect(), elements, ..Self::default() }
    }

    /// Queues a polynomial of the ideal.
    pub(crate) fn postpone(&mut self, skeleton: &Skeleton, rule: Rule) {
        self.waiting.push(Element::new(skeleton, rule));
    }

    /// The least degree of any work, and the rows of all work in it, as the leads of multiples of rules.
    pub(crate) fn next(&mut self, monomials: &Monomials) -> Option<(u32, Vec<(Monomial, Rule)>)> {
        let leads = self.pairs.iter().map(|pair| pair.lcm).chain(self.waiting.iter().map(|e| e.lead));
        let degree = leads.map(|lead| monomials.degree(lead)).min()?;
        let pairs = self.pairs.extract_if(.., |pair| monomials.degree(pair.lcm) == degree);
        let mut rows: Vec<_> =
            pairs.flat_map(|pair| pair.elements.map(|i| (pair.lcm, self.elements[i].rule))).collect();
        rows.extend(
            self.waiting.extract_if(.., |e| monomials.degree(e.lead) == degree).map(|e| (e.lead, e.rule)),
        );
        rows.sort_unstable();
        rows.dedup();
        Some((degree, rows))
    }

    /// Takes in rules with irreducible, increasing leads. One whose lead is a multiple of an
    /// earlier one waits to be reduced again.
    pub(crate) fn extend(
        &mut self,
        skeleton: &mut Skeleton,
        rules: &[Rule],
        control: &Control,
    ) -> Result<(), Halt> {
        let first = self.elements.len();
        for &rule in rules {
            let new = Element::new(skeleton, rule);
            if self.elements[first..].iter().any(|other| skeleton.monomials.divides(other.lead, new.lead)) {
                self.waiting.push(new);
            } else {
                control.reserve(size_of_val(&self.pairs[..]) as u64)?;
                self.insert(&mut skeleton.monomials, new);
            }
        }
        skeleton.set_reducers(&mut self.minimal.iter().map(|&i| self.elements[i].rule));
        Ok(())
    }

    /// The rules that remaining work or reduction may read.
    pub(crate) fn live_rules(&self) -> Vec<Rule> {
        let indices = self.pairs.iter().flat_map(|pair| &pair.elements).chain(&self.minimal);
        indices.map(|&i| &self.elements[i]).chain(&self.waiting).map(|element| element.rule).collect()
    }

    fn insert(&mut self, monomials: &mut Monomials, new: Element) {
        // A pair is a chain through the new element, unless one of its halves has the same lcm.
        let has_lcm = |i: usize, lcm| {
            let leads = monomials.exponents(self.elements[i].lead).iter().zip(monomials.exponents(new.lead));
            leads.map(|(a, b)| a.max(b)).eq(monomials.exponents(lcm))
        };
        self.pairs.retain(|pair| {
            !monomials.divides(new.lead, pair.lcm) || pair.elements.iter().any(|&i| has_lcm(i, pair.lcm))
        });
        let index = self.elements.len();
        for partner in self.partners(monomials, new.lead) {
            let lcm = monomials.lcm(self.elements[partner].lead, new.lead);
            self.pairs.push(Pair { elements: [partner, index], lcm });
        }
        self.minimal.retain(|&i| !monomials.divides(new.lead, self.elements[i].lead));
        self.minimal.push(index);
        self.elements.push(new);
    }

    /// One element for each minimal lcm with `lead`, less those coprime to it. As no minimal lead
    /// divides another, a coprime one never makes another lcm redundant.
    fn partners(&self, monomials: &Monomials, lead: Monomial) -> Vec<usize> {
        let cofactor = |i: usize| {
            let pairs = monomials.exponents(self.elements[i].lead).iter().zip(monomials.exponents(lead));
            pairs.map(|(a, b)| a.saturating_sub(*b))
        };
        let mut candidates: Vec<(u32, usize)> = (self.minimal.iter())
            .filter(|&&i| monomials.mask(self.elements[i].lead) & monomials.mask(lead) != 0)
            .map(|&i| (cofactor(i).map(u32::from).sum(), i))
            .filter(|&(degree, i)| degree < monomials.degree(self.elements[i].lead))
            .collect();
        candidates.sort_unstable();
        let (mut kept, mut exponents) = (Vec::<(u64, Vec<u16>, usize)>::new(), Vec::new());
        for (_, i) in candidates {
            exponents.clear();
            exponents.extend(cofactor(i));
            let mask = mask_of(&exponents);
            if !kept
                .iter()
                .any(|(other_mask, other, _)| other_mask & !mask == 0 && divides(other, &exponents))
            {
                kept.push((mask, exponents.clone(), i));
            }
        }
        kept.into_iter().map(|(_, _, i)| i).collect()
    }
}
