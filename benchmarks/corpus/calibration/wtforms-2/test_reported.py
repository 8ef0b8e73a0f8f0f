from wtforms import FieldList, Form, FormField, StringField


class Person(Form):
    phones = FieldList(StringField())


class Team(Form):
    people = FieldList(FormField(Person))


def test_adding_a_phone_after_someone_left():
    form = Team(data={"people": [{"phones": ["111"]}, {"phones": ["222"]}]})
    form.people.pop_entry(0)
    assert form.people[0].phones.append_entry("333").name == "people-0-phones-1"
