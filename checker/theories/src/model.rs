//! The one list of the languages in which a statement can hold a model.

use std::borrow::Cow;

use pomcert_kernel::Problem;
use pomcert_kernel::model::{self, Expression, Import, Language, Net, Origin};
use serde::{Deserialize, Serialize};

use crate::coloured::Coloured;

pub type Model = model::Model<Source>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(clippy::large_enum_variant, reason = "a statement has at most three")]
pub enum Source {
    Expression(Expression),
    Net(Net),
    Import(Import),
    Cosy(crate::cosy::Program),
    #[cfg(feature = "pres")]
    Pres(crate::pres::Program),
    #[cfg(feature = "high-level")]
    HighLevel(crate::high_level::Document),
}

impl Language for Source {
    fn origin(&self) -> Origin<'_> {
        match self {
            Self::Expression(expression) => Origin::Expression(expression),
            Self::Import(import) => Origin::Import(import),
            _ => Origin::Net,
        }
    }

    fn plain_net(&self) -> Result<Cow<'_, Net>, Problem> {
        Ok(match self {
            Self::Expression(expression) => Cow::Owned(model::net_of(expression)),
            Self::Net(net) | Self::Import(Import { net, .. }) => Cow::Borrowed(net),
            Self::Cosy(program) => Cow::Owned(program.net()?),
            #[cfg(feature = "pres")]
            Self::Pres(_) => {
                let hint = "use `contained`, `equivalent` or `prove safe`";
                return Err(format!("a PRES+ program is not a place/transition net; {hint}").into());
            }
            #[cfg(feature = "high-level")]
            Self::HighLevel(document) => Cow::Owned(document.flatten()?),
        })
    }
}

impl Source {
    pub fn is_coloured(&self) -> bool {
        match self {
            #[cfg(feature = "high-level")]
            Self::HighLevel(_) => true,
            _ => false,
        }
    }

    pub fn coloured(&self) -> Result<Coloured, Problem> {
        match self {
            #[cfg(feature = "high-level")]
            Self::HighLevel(document) => Ok(document.flatten_with_origins()?.1),
            _ => Err("the model is not a coloured net".into()),
        }
    }
}
