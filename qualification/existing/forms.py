from django import forms


class FleetForm(forms.Form):
    file = forms.FileField(label="Fleet file", help_text="A CSV named for its table, a zip of them, or a workbook.")
