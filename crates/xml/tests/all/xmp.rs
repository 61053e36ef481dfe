use iscc_kit_xml::xmp::{self, Property, RDF};
use iscc_kit_xml::{Node, Tree};

fn read<T>(description: &str, of: impl Fn(Property) -> T) -> Vec<T> {
    let text = format!(
        "<x><r:RDF xmlns:r='{RDF}' xmlns:p='urn:p'><r:Description {description}</r:Description></r:RDF></x>"
    );
    let tree = Tree::strict(&text, 9).unwrap();
    xmp::graphs(&tree).flat_map(Node::elements).flat_map(xmp::properties).map(of).collect()
}

#[test]
fn a_simple_value_is_the_same_in_each_form() {
    let forms =
        "p:a='1'><p:a>1</p:a><p:a r:resource='1'/><p:a><p:b>2</p:b><r:value>1</r:value></p:a>";
    let values = read(forms, |property| (property.is("urn:p", "a"), property.value()));
    assert_eq!(values, vec![(true, "1".to_owned()); 4]);
}

#[test]
fn items_begin_with_the_default_language_and_hold_no_indentation() {
    let list = "><p:a>\n <r:Alt><r:li xml:lang='de'>Katze</r:li><r:li> </r:li>\
        <r:li xml:lang='x-default'>Cat</r:li></r:Alt>\n</p:a>";
    let items = read(list, |property| property.items()).remove(0);
    let items: Vec<_> = items.iter().map(|item| (item.language.as_deref(), &*item.text)).collect();
    assert_eq!(items, [(Some("x-default"), "Cat"), (Some("de"), "Katze")]);
}

#[test]
fn a_packet_within_a_property_is_no_graph_of_its_own() {
    let nested = "><p:a><r:RDF><r:Description p:b='1'/></r:RDF></p:a>";
    assert_eq!(read(nested, |property| property.name.to_owned()), ["a"]);
}
