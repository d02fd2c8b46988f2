//! The elements that a loop writes at an index which moves by a constant in each round.

use pomcert_theories::pres::algebra::{Atom, Images};
use pomcert_theories::pres::polynomial::Polynomial;

use crate::theory::pres::prove::{Attempt, Explorer};

/// Indices from `first` on, `width` next to each other, and again after each `stride`.
struct Stripe {
    first: Polynomial,
    stride: i64,
    width: i64,
    /// The element at the index.
    value: Polynomial,
}

impl Explorer<'_> {
    /// The array after the counter's rounds. Each writes at these indices, which are over the
    /// counter, and would make `after` of the array if it were the first.
    pub(super) fn striped(
        &mut self,
        mut array: Polynomial,
        after: &Polynomial,
        indices: &[Polynomial],
        counter: u32,
    ) -> Attempt<Option<Polynomial>> {
        let stripes = indices.iter().map(|index| self.stripe(after, index, counter));
        let Some(mut stripes) = stripes.collect::<Attempt<Option<Vec<_>>>>()? else {
            return Ok(None);
        };
        // Where stripes overlap, the one that lags writes last.
        stripes.sort_by_key(|s| (s.stride, -i128::from(s.first.parts().0) * i128::from(s.stride)));
        for stripe in widened(stripes)? {
            array = self.painted(&array, &stripe, counter)?;
        }
        Ok(Some(array))
    }

    /// What the rounds write at this index, if it moves by a constant.
    fn stripe(
        &mut self,
        after: &Polynomial,
        index: &Polynomial,
        counter: u32,
    ) -> Attempt<Option<Stripe>> {
        let Some(stride) = self.slope(index, counter)?.filter(|&s| s != 0 && s != i64::MIN) else {
            return Ok(None);
        };
        let rounds = self.algebra.parameter(counter);
        let first = index.add_scaled(-stride, &rounds)?;
        let (value, offset) = (self.algebra.at(after, index)?, self.algebra.index().minus(&first)?);
        let distance = offset.scaled(stride.signum())?;
        let value = self.by_distance(&value, rounds.0[0].0[0], &distance, stride.abs())?;
        Ok(Some(Stripe { first, stride, width: 1, value }))
    }

    /// Replaces an atom by `distance / stride`, without division where its factor allows.
    fn by_distance(
        &mut self,
        p: &Polynomial,
        atom: u32,
        distance: &Polynomial,
        stride: i64,
    ) -> Attempt<Polynomial> {
        const DISTANCE: u32 = u32::MAX;
        let undivided = |p: &Polynomial| {
            let mut p = p.clone();
            for (monomial, factor) in &mut p.0 {
                for own in monomial.iter_mut().filter(|own| **own == atom) {
                    if *factor % stride == 0 {
                        (*own, *factor) = (DISTANCE, *factor / stride);
                    }
                }
            }
            p
        };
        let mut images = Images::from([(DISTANCE, distance.clone())]);
        for number in self.algebra.support([p]) {
            let old = self.algebra.atoms()[number as usize].clone();
            let new = old
                .arguments()
                .into_iter()
                .map(|p| self.algebra.instantiate(&undivided(p), &images));
            let new = new.collect::<Result<Vec<_>, _>>()?;
            let image = match old {
                _ if number == atom => {
                    self.algebra.quotient(distance, &Polynomial::constant(stride))?
                }
                Atom::Parameter(_) | Atom::Index => Polynomial::atom(number),
                Atom::Quotient(..) => self.algebra.quotient(&new[0], &new[1])?,
                Atom::When(..) => self.algebra.choice(&new[0], &new[1], &Polynomial::default())?,
                Atom::Call(function, _) => self.algebra.call(&function, new)?,
                Atom::Element(array, _) => {
                    let array = self.algebra.array(array);
                    self.algebra.at(&array, &new[0])?
                }
            };
            images.insert(number, image);
        }
        Ok(self.algebra.instantiate(&undivided(p), &images)?)
    }

    /// The array after the counter's rounds have written the stripe.
    fn painted(
        &mut self,
        array: &Polynomial,
        stripe: &Stripe,
        counter: u32,
    ) -> Attempt<Polynomial> {
        let (size, last) = (stripe.stride.abs(), self.algebra.parameter(counter).shifted(-1)?);
        let distance = self.algebra.index().minus(&stripe.first)?.scaled(stripe.stride.signum())?;
        let inside = if stripe.width == size {
            let room = last.scaled(size)?.shifted(size - 1)?.minus(&distance)?;
            self.algebra.choice(&room, &stripe.value, array)?
        } else {
            let round = self.algebra.quotient(&distance, &Polynomial::constant(size))?;
            let room = round.scaled(size)?.shifted(stripe.width - 1)?.minus(&distance)?;
            let on_stripe = self.algebra.choice(&room, &stripe.value, array)?;
            self.algebra.choice(&last.minus(&round)?, &on_stripe, array)?
        };
        Ok(self.algebra.choice(&distance, &inside, array)?)
    }
}

/// Makes one stripe of neighbours with the same elements, as an unrolled loop has.
fn widened(stripes: Vec<Stripe>) -> Attempt<Vec<Stripe>> {
    let mut wide: Vec<Stripe> = Vec::new();
    for stripe in stripes {
        match wide.last_mut() {
            Some(last)
                if (last.stride, &last.value) == (stripe.stride, &stripe.value)
                    && last.width < last.stride.abs()
                    && last.first == stripe.first.shifted(stripe.stride.signum())? =>
            {
                (last.first, last.width) = (stripe.first, last.width + 1);
            }
            _ => wide.push(stripe),
        }
    }
    Ok(wide)
}
