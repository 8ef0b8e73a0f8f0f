from wtforms import FieldList, Form, FormField, StringField


class Address(Form):
    lines = FieldList(StringField())


class Order(Form):
    shipping = FormField(Address)


def test_removing_an_address_line():
    form = Order(data={"shipping": {"lines": ["c/o Ann", "1 High St", "Leeds"]}})
    form.shipping.lines.pop_entry(0)
    assert [entry.name for entry in form.shipping.lines] == ["shipping-lines-0", "shipping-lines-1"]
