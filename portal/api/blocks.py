"""Panels and grids, as the API gives them."""

from typing import Any

from rest_framework import serializers


class AnswerSerializer(serializers.Serializer[Any]):
    section = serializers.CharField()
    question = serializers.CharField(source="label")
    text = serializers.CharField()


class GridSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    headings = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    note = serializers.CharField()


class PanelSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    text = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField())
    answers = AnswerSerializer(many=True)
    grids = GridSerializer(many=True)
