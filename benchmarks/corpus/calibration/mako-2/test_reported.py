from mako.template import Template


def test_link_built_from_host_and_page():
    source = '<%def name="link(to)">[${to}]</%def><%self:link to="${host}/${page}"/>'
    assert Template(source).render(host="docs", page="intro") == "[docs/intro]"
