from django import forms

from settlement.bulk.reading import LIMITS, SUFFIXES


class UploadForm(forms.Form):
    file = forms.FileField(help_text=f"{LIMITS}.", widget=forms.FileInput(attrs={"accept": ",".join(SUFFIXES)}))


class EnterForm(forms.Form):
    attested = forms.BooleanField(label="Each is in exchange for a related off-market transaction, and meets III.1.4.3")
