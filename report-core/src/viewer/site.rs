//! Answering a request.

use super::{
    Viewer,
    address::{Query, View},
    download::Download,
    pages::{self, Problem},
    preview::Preview,
    reply,
    runs::{Runs, aside},
    selections::Selections,
    survey::{Spread, Survey, Surveyor},
};
use crate::{
    CancelToken, Format, Options, Output, Record, Report, Status, Summary,
    error::{Error, ErrorKind, Result},
    run,
};
use axum::{
    http::{HeaderMap, Uri},
    response::Response,
};
use std::{io::Write, sync::Arc, time::Instant};
use tokio::sync::Mutex;

pub(super) struct Site<R: Report> {
    viewer: Viewer<R>,
    runs: Runs,
    /// Locked while one is made, so that readers who come together share it.
    survey: Mutex<Option<Survey>>,
}

impl<R: Report<Row: Record> + 'static> Site<R> {
    pub fn new(runs: Runs, viewer: Viewer<R>) -> Self {
        Self { viewer, runs, survey: Mutex::new(None) }
    }

    pub async fn answer(self: Arc<Self>, uri: Uri, headers: HeaderMap) -> Response {
        if !self.viewer.hosts.accept(&uri, &headers) {
            return pages::problem(Problem::ForeignHost);
        }
        let Some((view, query)) = Query::parse(uri.query().unwrap_or_default()) else {
            return pages::problem(Problem::NoSuchView);
        };
        self.show(view, query).await.unwrap_or_else(|error| {
            (self.viewer.on_error)(&error);
            pages::problem(Problem::Failed(error.kind()))
        })
    }

    async fn show(self: &Arc<Self>, view: View, query: Query) -> Result<Response> {
        let (site, given) = (Arc::clone(self), query.clone());
        if view == View::Submit {
            let link = aside(move || {
                Selections::condense(&mut (site.viewer.report)(), &site.viewer.fields, given)
            });
            return Ok(reply::redirect(&link.await?.link(View::Results)));
        }
        let selections = aside(move || {
            Selections::apply(&mut (site.viewer.report)(), &site.viewer.fields, given).0
        });
        let selections = selections.await?;
        match view {
            View::Results if selections.is_sound() => Ok(pages::results(&selections, &query)),
            View::Preview if selections.is_sound() => self.preview(query).await,
            View::Download(format) if selections.is_sound() => {
                self.download(query, format, &selections.heading.title).await
            }
            _ => {
                let spreads = self.spreads().await.inspect_err(&self.viewer.on_error).ok();
                Ok(pages::selections(&selections, spreads.as_deref()))
            }
        }
    }

    async fn preview(self: &Arc<Self>, query: Query) -> Result<Response> {
        let site = Arc::clone(self);
        let made = self.runs.run(move |cancel| {
            let mut preview = Preview::new(cancel.clone());
            let summary = site.run(query.clone(), &mut preview, Format::Html, cancel)?;
            Ok(preview.reply(summary.status, summary.rejected, &query))
        });
        made.await
    }

    async fn download(
        self: &Arc<Self>,
        query: Query,
        format: Format,
        title: &str,
    ) -> Result<Response> {
        let site = Arc::clone(self);
        let made = self.runs.run(move |cancel| {
            let mut file = Download::spool()?;
            match site.run(query, &mut file, format, cancel)?.status {
                Status::Completed => Download::of(file).map(Some),
                Status::Cancelled => Ok(None),
            }
        });
        Ok(match made.await? {
            Some(download) => download.reply(format, title),
            None => pages::problem(Problem::Cancelled),
        })
    }

    fn run(
        &self,
        query: Query,
        writer: impl Write,
        format: Format,
        cancel: CancelToken,
    ) -> Result<Summary<R::Totals>> {
        let viewer = &self.viewer;
        let mut report = (viewer.report)();
        let options = (viewer.options)(&report)?.cancel_token(cancel);
        let (selections, filters) = Selections::apply(&mut report, &viewer.fields, query);
        if !selections.is_sound() {
            return Err(Error::new(
                ErrorKind::Usage,
                "the report refused values that it had taken",
            ));
        }
        let options = filters.into_iter().fold(options, Options::filter);
        let output = Output::writer(writer, format);
        let summary = run::to_end(&mut report, viewer.sources.open(), output, options)?;
        for warning in &summary.warnings {
            (viewer.on_error)(
                &Error::new(ErrorKind::Output, warning).about("in a finished report"),
            );
        }
        Ok(summary)
    }

    async fn spreads(self: &Arc<Self>) -> Result<Arc<[Spread]>> {
        if self.viewer.fields.is_empty() {
            return Ok(Arc::new([]));
        }
        let mut kept = self.survey.lock().await;
        if let Some(survey) = kept.as_ref().filter(|survey| survey.is_fresh()) {
            return Ok(Arc::clone(&survey.spreads));
        }
        let site = Arc::clone(self);
        // A survey is cancelled only when this future is dropped, so a part of one is never kept.
        let made = self.runs.run(move |cancel| {
            let (viewer, started) = (&site.viewer, Instant::now());
            let options = (viewer.options)(&(viewer.report)())?.cancel_token(cancel);
            let mut surveyor = Surveyor::new(&viewer.fields);
            run::to_end(&mut surveyor, viewer.sources.open(), Output::null(), options)?;
            Ok(Survey::new(surveyor.finish(), started))
        });
        Ok(Arc::clone(&kept.insert(made.await?).spreads))
    }
}
