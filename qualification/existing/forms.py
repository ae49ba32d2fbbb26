from django import forms


class FleetForm(forms.Form):
    file = forms.FileField(label="Fleet file", help_text="A zip of CSV tables, or one workbook with a sheet for each.")
