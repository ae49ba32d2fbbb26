from django import forms


class LoadForm(forms.Form):
    file = forms.FileField(
        label="Market file",
        help_text="A zip of CSV tables, one workbook with a sheet for each, or a list's export, such as resources.csv.",
    )
    replace = forms.BooleanField(
        required=False, label="Replace: also take away stored rows, in the file's periods, that its tables lack"
    )


class LeadForm(forms.Form):
    resource = forms.CharField(label="Resource ID")
    participant = forms.CharField(label="New lead's participant ID")
