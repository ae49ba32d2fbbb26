from typing import Any

from django.urls import URLPattern, path

from portal.workflow import draft_views, record_views
from portal.workflow.definition import Workflow


def record_urls(workflow: Workflow[Any]) -> list[URLPattern]:
    pages: list[tuple[str, type[record_views.WorkflowPage], str]] = [
        ("", record_views.RecordDetail, "detail"),
        ("moves/<slug:move>/", record_views.MovePage, "move"),
        ("assign/", record_views.AssignPage, "assign"),
        ("comments/", record_views.CommentPage, "comment"),
        ("revisions/<int:number>/", record_views.RevisionPage, "revision"),
    ]
    if workflow.editors or any(move.letter for move in workflow.moves):
        pages += [
            ("sections/<slug:slug>/", draft_views.SectionPage, "section"),
            ("documents/", draft_views.AttachPage, "attach"),
            ("documents/<int:document>/", draft_views.DocumentDownload, "document"),
            ("documents/<int:document>/remove/", draft_views.DetachPage, "detach"),
        ]
    return [path(f"<int:pk>/{route}", page.as_view(workflow=workflow), name=name) for route, page, name in pages]
