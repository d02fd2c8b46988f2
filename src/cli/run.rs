//! PLACEHOLDER
#[derive(clap::Args)]
pub struct Arguments {}
impl Arguments {
    pub fn run(self) -> Result<super::Exit, crate::error::Stop> {
        Err(crate::error::Stop::Unknown("not supported".into()))
    }
}
